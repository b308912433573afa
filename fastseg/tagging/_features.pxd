from libc.stdint cimport uint32_t, uint64_t

from fastseg.tagging._dictionary cimport (
    Profile, TagDictionary, Word, find_profile, folded_at, mix,
)


cpdef enum:
    COMMON = 19  # features that every ambiguous word has
    MAX_FEATURES = 32  # a rare word has those of its spelling too


cdef class Features:
    cdef readonly TagDictionary dictionary
    cdef readonly Py_ssize_t slot_count
    cdef uint32_t masks[MAX_FEATURES]  # from a hash to a slot; 0 for a feature that is left out


cdef inline uint64_t feature(uint64_t template, uint64_t a, uint64_t b) noexcept nogil:
    return (template * 0xD6E8FEB86659FD93ULL + a * 0x9E3779B97F4A7C15ULL + b * 0xC2B2AE3D27D4EB4FULL) >> 32


cdef inline void hash_context(const Word* word, uint32_t* slots) noexcept nogil:
    cdef const Profile* profile = word.profile
    cdef const Word* before = word - 1
    cdef const Word* after = word + 1
    slots[0] = feature(1, profile.top | profile.second << 8, profile.share | profile.band << 8)
    slots[1] = feature(2, profile.listed | profile.listed_band << 8, profile.band)
    slots[2] = feature(3, word.name, 0)
    slots[3] = feature(4, before.name, 0)
    slots[4] = feature(5, after.name, 0)
    slots[5] = feature(6, (word - 2).name, 0)
    slots[6] = feature(7, word[2].name, 0)
    slots[7] = feature(8, before.name, word.name)
    slots[8] = feature(9, word.name, after.name)
    slots[9] = feature(10, before.name, after.tags)
    slots[10] = feature(11, (word - 2).tags, before.tags)
    slots[11] = feature(12, after.tags, word[2].tags)
    slots[12] = feature(13, before.profile.top, word.name)
    slots[13] = feature(14, word.name, after.profile.top)
    slots[14] = feature(15, before.last, 0)
    slots[15] = feature(16, after.last, 0)
    slots[16] = feature(17, before.length | word.length << 8 | after.length << 16, word.tags)
    slots[17] = feature(18, before.profile.top | after.profile.top << 8, word.tags)
    slots[18] = feature(19, after.name, word.tags)


cdef inline void hash_spelling(TagDictionary dictionary, const Word* word, uint32_t* slots) noexcept nogil:
    cdef const uint32_t* text = word.text
    cdef Py_ssize_t i, length = word.text_length
    cdef uint32_t second = folded_at(dictionary, text, 1) if length > 1 else 0
    cdef uint32_t penultimate = folded_at(dictionary, text, length - 2) if length > 1 else 0
    cdef uint32_t repeats = (word.first == second) | (penultimate == word.last) << 1
    cdef uint64_t stem = 0
    for i in range(length - 1):
        stem = mix(stem, folded_at(dictionary, text, i))
    if length > 2:
        repeats |= (word.first == penultimate) << 2 | (second == word.last) << 3
    cdef const Profile* head = find_profile(dictionary, mix(0, word.first))
    cdef const Profile* tail = find_profile(dictionary, mix(0, word.last))
    cdef const Profile* start = find_profile(dictionary, stem)
    cdef const Profile* end = find_profile(dictionary, mix(mix(0, penultimate), word.last))
    slots[0] = feature(20, word.first, 0)
    slots[1] = feature(21, word.last, 0)
    slots[2] = feature(22, word.first, word.length)
    slots[3] = feature(23, word.last, word.length)
    slots[4] = feature(24, word.first, second)
    slots[5] = feature(25, penultimate, word.last)
    slots[6] = feature(26, second, 0)
    slots[7] = feature(27, penultimate, 0)
    slots[8] = feature(28, word.kinds | repeats << 8, word.length)
    slots[9] = feature(29, head.top | tail.top << 8, word.length)
    slots[10] = feature(30, start.top | start.listed << 8, word.length)
    slots[11] = feature(31, end.top | end.listed << 8, word.length)
    slots[12] = feature(32, word.profile.listed | word.profile.top << 8, word.length)


cdef inline int find_slots(Features features, const Word* word, uint32_t* slots) noexcept nogil:
    """Write where the weights of a word's features are, and return their number."""
    cdef int i
    hash_context(word, slots)
    for i in range(COMMON):
        slots[i] &= features.masks[i]
    if not word.profile.rare:
        return COMMON
    hash_spelling(features.dictionary, word, slots + COMMON)
    for i in range(COMMON, MAX_FEATURES):
        slots[i] &= features.masks[i]
    return MAX_FEATURES

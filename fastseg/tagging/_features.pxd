# The shipped tagger's features, hashed straight to slots: the weight of a choice is weights[slot + choice].
# No keys are stored, so training sees the same collisions. Changing anything here means training again.
from libc.stdint cimport uint32_t, uint64_t

from fastseg.native._slots cimport feature_slot as slot
from fastseg.tagging._dictionary cimport Profile, TagDictionary, Word, find_profile, short_key


cdef enum:
    HISTORY = 2  # the features come in this order: of the tags already chosen,
    COMMON = 16  # of the word and its neighbours,
    MAX_FEATURES = 32  # and of a rare word's spelling
    UNIVERSAL_FEATURES = 6


cdef inline void hash_history(const Word* word, uint32_t mask, uint32_t* slots) noexcept nogil:
    slots[0] = slot(1, (word - 1).tag, (word - 2).tag) & mask
    slots[1] = slot(2, (word - 1).tag, word.likely) & mask


cdef inline void hash_context(const Word* word, uint32_t mask, uint32_t* slots) noexcept nogil:
    cdef const Word* before = word - 1
    cdef const Word* after = word + 1
    cdef uint32_t left = before.profile.tags[0], right = after.profile.tags[0]
    slots[2] = slot(3, word.likely, word.profile.share) & mask
    slots[3] = slot(4, word.name, 0) & mask
    slots[4] = slot(5, before.name, 0) & mask
    slots[5] = slot(6, after.name, 0) & mask
    slots[6] = slot(7, before.name, word.name) & mask
    slots[7] = slot(8, word.name, after.name) & mask
    slots[8] = slot(9, word.name, left) & mask
    slots[9] = slot(10, word.name, right) & mask
    slots[10] = slot(11, (word - 2).name, 0) & mask
    slots[11] = slot(12, word[2].name, 0) & mask
    slots[12] = slot(13, left | right << 8, word.likely) & mask
    slots[13] = slot(14, after.likely, word[2].profile.tags[0]) & mask
    slots[14] = slot(15, before.length | word.length << 8 | after.length << 16, word.profile.tags[0]) & mask
    slots[15] = slot(16, before.name, right) & mask


cdef inline uint32_t tags_of(TagDictionary dictionary, uint64_t key) noexcept nogil:
    cdef const Profile* profile = &dictionary.profiles[find_profile(dictionary, key)]
    return profile.tags[0] | (profile.listed & 63) * profile.is_rare << 8


cdef inline void hash_spelling(
    TagDictionary dictionary, const Word* word, uint32_t mask, uint32_t* slots,
) noexcept nogil:
    cdef uint32_t first = word.first, second = word.second, penultimate = word.penultimate, last = word.last
    cdef uint32_t repeats = (first == second) | (penultimate == last) << 1
    cdef uint32_t length = word.length
    if length > 2:
        repeats |= (first == penultimate) << 2 | (second == last) << 3
    cdef uint32_t head = tags_of(dictionary, short_key(first, first, first, first, 1))
    cdef uint32_t tail = tags_of(dictionary, short_key(last, last, last, last, 1))
    cdef uint32_t start = tags_of(dictionary, short_key(first, second, first, second, 2))
    cdef uint32_t end = tags_of(dictionary, short_key(penultimate, last, penultimate, last, 2))
    slots[16] = slot(17, first, 0) & mask
    slots[17] = slot(18, last, 0) & mask
    slots[18] = slot(19, first, length) & mask
    slots[19] = slot(20, last, length) & mask
    slots[20] = slot(21, first, second) & mask
    slots[21] = slot(22, penultimate, last) & mask
    slots[22] = slot(23, second, 0) & mask
    slots[23] = slot(24, penultimate, 0) & mask
    slots[24] = slot(25, word.kinds | repeats << 8, length) & mask
    slots[25] = slot(26, head | tail << 16, length) & mask
    slots[26] = slot(27, start, length) & mask
    slots[27] = slot(28, end, length) & mask
    slots[28] = slot(29, word.profile.listed, length) & mask
    slots[29] = slot(30, word.profile.hint, word.profile.listed & 63) & mask
    slots[30] = slot(31, word.profile.tags[0], word.profile.share) & mask
    slots[31] = slot(32, (word - 1).last, 0) & mask


cdef inline void hash_universal(const Word* word, uint32_t mask, uint32_t* slots) noexcept nogil:
    """For a tagged sentence. A choice is a rank among the Universal tags that the PKU tag allows."""
    cdef const Word* before = word - 1
    cdef const Word* after = word + 1
    cdef uint32_t tag = word.tag, key = <uint32_t>word.key
    slots[0] = slot(1, tag, key) & mask
    slots[1] = slot(2, tag | before.tag << 8 | word.length << 16, before.length) & mask
    slots[2] = slot(3, tag | after.tag << 8 | word.length << 16, after.length) & mask
    slots[3] = slot(4, tag | before.tag << 8, key) & mask
    slots[4] = slot(5, tag | after.tag << 8, key) & mask
    slots[5] = slot(6, tag | word.length << 8, word.last) & mask

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t


cpdef enum:  # kinds of character
    HAN = 1
    NUMERAL = 2
    DIGIT = 4
    LETTER = 8
    PUNCTUATION = 16
    SYMBOL = 32
    SPACE = 64
    ENDS_SENTENCE = 128

cpdef enum:
    CHOICES = 4  # the most tags that a frequent word may take
    OPEN_COUNT = 26  # a rare word may take any of the first so many tags
    NO_TAG = 63

cdef enum:  # the first profiles, for words that the dictionary lacks
    UNKNOWN, LATIN, OTHER, NUMBER, MARK, EDGE, RESERVED_PROFILES

cdef enum:
    MARGIN = 2  # words of context on each side

cpdef enum:  # the table of characters has the first plane, then the compatibility ideographs beyond it
    BMP = 0x10000
    SUPPLEMENT = 0x2F800
    CHARACTER_COUNT = BMP + 0x220


cdef struct Profile:  # what the dictionary knows of a word; many words share one
    uint8_t tags[CHOICES]  # the most frequent first, and that one again to fill the array
    uint8_t share  # how far the first dominates, or how often the corpus has a rare word
    uint8_t is_rare
    uint8_t listed  # its tag and frequency in the first word list
    uint8_t hint  # its tag in the second


cdef struct Entry:
    uint16_t check
    uint16_t profile  # UNKNOWN in an empty entry


cdef struct Word:
    uint64_t key
    Profile profile
    uint16_t first  # folded characters, which repeat in a word of fewer than four
    uint16_t second
    uint16_t penultimate
    uint16_t last
    uint32_t name  # stands for the word in features
    uint32_t likely  # the same for its likely tags
    int32_t index  # among the caller's tokens
    int32_t queued  # not about this word: an item of the list of words that need scoring
    uint8_t length  # capped
    uint8_t kinds
    uint8_t tag


cdef struct Tokens:  # as native/_tagging.pxd lays them out
    const uint32_t* codes
    const int32_t* ends
    Py_ssize_t count
    Py_ssize_t position  # the next to read


cdef class TagDictionary:
    cdef readonly tuple names
    cdef list buffers
    cdef const uint32_t* characters  # folded code | kinds << 16
    cdef const Entry* entries
    cdef const Profile* profiles
    cdef uint64_t mask
    cdef uint8_t unlisted[256]  # by a word's kinds, its profile if the dictionary lacks it

    cdef const uint8_t* hold(self, const uint8_t[::1] data, Py_ssize_t size) except NULL
    cdef Py_ssize_t read_sentence(self, Tokens* tokens, Word* line) noexcept nogil


cdef class PackedWords:
    cdef readonly tuple items
    cdef uint32_t* codes
    cdef int32_t* ends

    cdef Tokens tokens(self) noexcept


cdef Word* allocate_line(Py_ssize_t size) except NULL


cdef inline uint32_t character(const uint32_t* characters, uint32_t code) noexcept nogil:
    if code < BMP:
        return characters[code]
    if SUPPLEMENT <= code < SUPPLEMENT + CHARACTER_COUNT - BMP:
        return characters[code - SUPPLEMENT + BMP]
    # For the rest, the surrogates' places stand in.
    return 0xD800 | code & 0x7FF | (HAN if 0x20000 <= code < 0x40000 else SYMBOL) << 16


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept nogil:
    state = (state + value) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline uint64_t short_key(
    uint64_t first, uint64_t second, uint64_t penultimate, uint64_t last, uint64_t length,
) noexcept nogil:
    """The key of a word of up to four characters, with no loop whose end would be mispredicted."""
    return mix(mix(first | second << 16 | penultimate << 32 | last << 48, 0), length)


cdef inline uint16_t find_profile(TagDictionary dictionary, uint64_t key) noexcept nogil:
    cdef const Entry* entries = dictionary.entries
    cdef uint64_t slot = (key >> 32) & dictionary.mask
    while entries[slot].check != <uint16_t>key and entries[slot].profile != UNKNOWN:
        slot = (slot + 1) & dictionary.mask
    return entries[slot].profile


cdef inline bint is_ambiguous(const Word* word) noexcept nogil:
    return word.profile.is_rare | (word.profile.tags[0] != word.profile.tags[1])

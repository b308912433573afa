from libc.stdint cimport int16_t, int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from fastseg.native._portable cimport prefetch


cpdef enum:
    MAX_TAGS = 64

cpdef enum:  # kinds of character
    HAN = 1
    NUMERAL = 2
    DIGIT = 4
    LETTER = 8
    PUNCTUATION = 16
    SYMBOL = 32
    SPACE = 64
    NEWLINE = 128

cdef enum:  # the first profiles, for words that the dictionary does not decide
    UNKNOWN, LATIN, OTHER, NUMBER, MARK, EDGE, RESERVED_PROFILES

cdef enum:
    KEPT = 4  # tags of a word that enter the search
    MARGIN = 2  # words of context on each side
    BMP = 0x10000


cdef struct Profile:  # what the dictionary knows of a word; many words share one
    uint64_t candidates  # a bit per tag
    uint8_t top  # its most frequent tag
    uint8_t second
    uint8_t share  # how far `top` dominates
    uint8_t band  # how often the corpus has it; 0 for never
    uint8_t listed  # its tag in the word list; 0 for none
    uint8_t listed_band
    uint8_t rare  # whether its spelling is evidence
    uint8_t unused


cdef struct Entry:
    uint32_t check
    uint32_t profile  # UNKNOWN in an empty entry


cdef struct Word:
    uint64_t key
    const Profile* profile
    const uint32_t* text
    Py_ssize_t text_length
    Py_ssize_t index  # in the caller's list
    uint32_t name  # stands for the word in features
    uint32_t tags  # the same for its likely tags
    uint32_t first
    uint32_t last
    uint8_t length  # capped
    uint8_t kinds
    uint8_t size  # of the three arrays, which the search fills
    uint8_t kept[KEPT]
    uint8_t back[KEPT]
    int16_t scores[KEPT]


cdef class TagDictionary:
    cdef readonly tuple names
    cdef list buffers
    cdef const uint16_t* folded
    cdef const uint8_t* kinds
    cdef const Entry* entries
    cdef const Profile* profiles
    cdef uint64_t mask

    cdef const uint8_t* hold(self, const uint8_t[::1] data, Py_ssize_t size) except NULL
    cdef void look_up(self, Word* line, Py_ssize_t count) noexcept nogil


cdef class PackedWords:
    cdef tuple items
    cdef uint32_t* codes
    cdef int32_t* ends


cdef Word* allocate_line(Py_ssize_t size) except NULL


cdef inline uint64_t mix(uint64_t state, uint64_t value) noexcept nogil:
    """The key of a word one character longer; the empty word's is 0. The weights depend on this."""
    state = (state + value + 1) * 0x9E3779B97F4A7C15ULL
    return state ^ (state >> 32)


cdef inline bint is_single(uint64_t bits) noexcept nogil:
    return bits & (bits - 1) == 0


cdef inline uint32_t folded_at(TagDictionary dictionary, const uint32_t* text, Py_ssize_t i) noexcept nogil:
    cdef uint32_t code = text[i]
    return dictionary.folded[code] if code < BMP else code


cdef inline const Profile* find_profile(TagDictionary dictionary, uint64_t key) noexcept nogil:
    cdef const Entry* entries = dictionary.entries
    cdef uint64_t slot = (key >> 32) & dictionary.mask
    while entries[slot].check != <uint32_t>key and entries[slot].profile != UNKNOWN:
        slot = (slot + 1) & dictionary.mask
    return &dictionary.profiles[entries[slot].profile]


cdef inline void spell(
    TagDictionary dictionary, const uint32_t* codes, const int32_t* ends, Py_ssize_t index, Word* word
) noexcept nogil:
    """Read a word's characters, and start to fetch its entry for `look_up`."""
    cdef Py_ssize_t i, start = ends[index - 1] if index else 0, length = ends[index] - start
    cdef const uint32_t* text = codes + start
    cdef uint64_t key = 0
    cdef uint32_t code = 0, first = 0
    cdef uint8_t kinds = 0
    for i in range(length):
        code = folded_at(dictionary, text, i)
        first = first if i else code
        key = mix(key, code)
        kinds |= dictionary.kinds[code] if code < BMP else HAN if 0x20000 <= code < 0x40000 else SYMBOL
    prefetch(&dictionary.entries[(key >> 32) & dictionary.mask])
    word.key, word.text, word.index, word.kinds, word.length = key, text, index, kinds, min(length, 6)
    word.first, word.last, word.text_length = first, code, length

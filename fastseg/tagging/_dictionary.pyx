"""The shipped tagger's dictionary: from a word to the tags that it may take. It stores hashes, not words."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset


cdef extern from "Python.h":
    Py_UCS4* PyUnicode_AsUCS4(object text, Py_UCS4* buffer, Py_ssize_t size, int copy_null) except NULL
    Py_ssize_t PyUnicode_GetLength(object text) except -1


cdef enum:
    LONGEST_RUN = 4096  # of filled entries, which bounds a look-up; a sound table's is a few hundred


def fill_dictionary(uint32_t[::1] table, list words, const uint32_t[::1] profiles):
    """Enter folded `words` into a zeroed table of 2**n entries. Early words are found soonest."""
    cdef Entry* entries = <Entry*>&table[0]
    cdef uint64_t key, slot, mask = table.shape[0] // 2 - 1
    cdef Py_ssize_t i
    cdef Py_UCS4 code
    if len(words) != profiles.shape[0] or len(words) >= table.shape[0] // 2 or mask & (mask + 1):
        raise ValueError("the table does not fit the words")
    for i in range(len(words)):
        key = 0
        for code in <str?>words[i]:
            key = mix(key, <uint32_t>code)
        slot = (key >> 32) & mask
        while entries[slot].profile != UNKNOWN:
            slot = (slot + 1) & mask
        entries[slot] = Entry(<uint32_t>key, profiles[i])


cdef class TagDictionary:
    """Raises ValueError for tables that do not agree with each other."""

    def __cinit__(self, tuple names not None, folded, kinds, dictionary, profiles):
        cdef Py_ssize_t i, run = 0, longest = 0
        cdef Py_ssize_t entry_count = len(dictionary) // sizeof(Entry)
        cdef Py_ssize_t profile_count = len(profiles) // sizeof(Profile)
        cdef uint64_t candidates
        if not 0 < len(names) < MAX_TAGS or not all([type(name) is str for name in names]):
            raise ValueError("its tag names are wrong")
        if entry_count == 0 or not is_single(entry_count) or profile_count < RESERVED_PROFILES:
            raise ValueError("a table has the wrong size")
        self.names, self.buffers, self.mask = names, [], entry_count - 1
        self.folded = <const uint16_t*>self.hold(folded, BMP * sizeof(uint16_t))
        self.kinds = self.hold(kinds, BMP)
        self.entries = <const Entry*>self.hold(dictionary, entry_count * sizeof(Entry))
        self.profiles = <const Profile*>self.hold(profiles, profile_count * sizeof(Profile))
        for i in range(profile_count):
            candidates = self.profiles[i].candidates
            if candidates == 0 or candidates >> len(names):
                raise ValueError("a word has no valid tag")
        for i in range(entry_count):
            if self.entries[i].profile >= profile_count:
                raise ValueError("its dictionary points outside its profiles")
            run = (run + 1) * (self.entries[i].profile != UNKNOWN)
            longest = max(longest, run)
        if longest == entry_count or longest > LONGEST_RUN:
            raise ValueError("its dictionary is overfull")

    cdef const uint8_t* hold(self, const uint8_t[::1] data, Py_ssize_t size) except NULL:
        if data.shape[0] != size:
            raise ValueError("a table has the wrong size")
        self.buffers.append(data)
        return &data[0]

    cdef void look_up(self, Word* line, Py_ssize_t count) noexcept nogil:
        """Give each word that `spell` has read its profile, and fill the margins of the line."""
        cdef Py_ssize_t i
        cdef Word* word
        cdef const Profile* profile
        for i in range(count):
            word = &line[i]
            profile = find_profile(self, word.key)
            if word.kinds & LETTER and is_address(self, word.text, word.text_length):
                profile = &self.profiles[OTHER]
            elif word.kinds & (HAN | NUMERAL):
                pass
            elif word.kinds & LETTER:
                profile = &self.profiles[LATIN]
            elif profile.rare:
                profile = &self.profiles[
                    NUMBER if word.kinds & DIGIT else MARK if word.kinds == PUNCTUATION else OTHER
                ]
            word.profile = profile
            if profile.band:
                word.name, word.tags = <uint32_t>word.key, profile.top | profile.second << 8
            else:
                word.name, word.tags = profile.top, profile.top | profile.listed << 16
        for i in range(MARGIN):
            make_edge(line - 1 - i, &self.profiles[EDGE])
            make_edge(line + count + i, &self.profiles[EDGE])


cdef inline void make_edge(Word* word, const Profile* profile) noexcept nogil:
    memset(word, 0, sizeof(Word))
    word.profile = profile
    word.name = word.tags = 0xFFFFFF
    word.size, word.kept[0] = 1, MAX_TAGS - 1  # the row of transitions out of the start of a line


cdef bint is_address(TagDictionary dictionary, const uint32_t* text, Py_ssize_t length) noexcept nogil:
    """Whether a word with Latin letters is a URL or an e-mail address."""
    cdef uint32_t code, recent = 0
    cdef Py_ssize_t i
    for i in range(length):
        code = folded_at(dictionary, text, i)
        recent = recent << 8 | (code if code < 128 else 0)
        if code == ord("@") or recent & 0xFFFFFF == 0x3A2F2F or recent == 0x7777772E:  # "://", "www."
            return True
    return False


cdef class PackedWords:
    """A list of words, laid out as the engine lays out its tokens."""

    def __cinit__(self, words):
        if isinstance(words, str):
            raise TypeError("expected a list of words, not one str")
        self.items = tuple(words)
        cdef Py_ssize_t i, total = 0, end = 0
        for word in self.items:
            if not isinstance(word, str):
                raise TypeError(f"a word must be a str, not {type(word).__name__}")
            total += PyUnicode_GetLength(word)
        if total < 0x7FFFFFFF:
            self.codes = <uint32_t*>PyMem_Malloc(4 * (total + len(self.items) + 1))
        if self.codes == NULL:
            raise MemoryError()
        self.ends = <int32_t*>self.codes + total
        for i, word in enumerate(self.items):
            PyUnicode_AsUCS4(word, <Py_UCS4*>self.codes + end, total - end, 0)
            end += PyUnicode_GetLength(word)
            self.ends[i] = end

    def __dealloc__(self):
        PyMem_Free(self.codes)


cdef Word* allocate_line(Py_ssize_t size) except NULL:
    """Room for `size` words and a margin on each side, to be freed by PyMem_Free."""
    cdef Word* line = NULL
    if <size_t>size < <size_t>-1 // 2 // sizeof(Word):
        line = <Word*>PyMem_Malloc((size + 2 * MARGIN) * sizeof(Word))
    if line == NULL:
        raise MemoryError()
    return line

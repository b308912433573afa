"""The shipped tagger's dictionary: from a word to the tags that it may take. It stores hashes, not words."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from fastseg.native._portable cimport prefetch


cdef extern from "Python.h":
    Py_UCS4* PyUnicode_AsUCS4(object text, Py_UCS4* buffer, Py_ssize_t size, int copy_null) except NULL
    Py_ssize_t PyUnicode_GetLength(object text) except -1


cdef enum:
    LONGEST_RUN = 4096  # of filled entries, which bounds a look-up; a sound table's is a few hundred


def fill_dictionary(
    uint32_t[::1] table, const uint32_t[::1] characters, words, const uint16_t[::1] profiles,
):
    """Enter `words` into a zeroed table of 2**n entries. Early words are found soonest."""
    cdef PackedWords packed = PackedWords(words)
    cdef Entry* entries = <Entry*>&table[0]
    cdef uint64_t slot, mask = table.shape[0] - 1
    cdef Py_ssize_t i, start = 0, count = len(packed.items)
    cdef Word word
    if count != profiles.shape[0] or count >= table.shape[0] or mask & (mask + 1):
        raise ValueError("the table does not fit the words")
    if characters.shape[0] != CHARACTER_COUNT or not all(packed.items):
        raise ValueError("a word is empty, or the characters are too few")
    for i in range(count):
        spell(&characters[0], packed.codes + start, packed.ends[i] - start, &word)
        start, slot = packed.ends[i], (word.key >> 32) & mask
        while entries[slot].profile != UNKNOWN:
            slot = (slot + 1) & mask
        entries[slot] = Entry(<uint16_t>word.key, profiles[i])


cdef class TagDictionary:
    """Raises ValueError for tables that do not agree with each other."""

    def __cinit__(self, tuple names not None, characters, dictionary, profiles):
        cdef Py_ssize_t i, rank, run = 0, longest = 0, highest = 0
        cdef Py_ssize_t entry_count = len(dictionary) // sizeof(Entry)
        cdef Py_ssize_t profile_count = len(profiles) // sizeof(Profile)
        if not OPEN_COUNT <= len(names) < NO_TAG or not all([type(name) is str for name in names]):
            raise ValueError("its tag names are wrong")
        if entry_count == 0 or entry_count & (entry_count - 1) or profile_count < RESERVED_PROFILES:
            raise ValueError("a table has the wrong size")
        self.names, self.buffers, self.mask = names, [], entry_count - 1
        self.characters = <const uint32_t*>self.hold(characters, CHARACTER_COUNT * sizeof(uint32_t))
        self.entries = <const Entry*>self.hold(dictionary, entry_count * sizeof(Entry))
        self.profiles = <const Profile*>self.hold(profiles, profile_count * sizeof(Profile))
        for i in range(profile_count):
            if self.profiles[i].is_rare > 1:
                raise ValueError("a profile is wrong")
            for rank in range(CHOICES):
                if self.profiles[i].tags[rank] >= len(names):
                    if self.profiles[i].tags[rank] != NO_TAG or not self.profiles[i].is_rare:
                        raise ValueError("a word has no valid tag")
        for i in range(entry_count):
            highest = max(highest, <Py_ssize_t>self.entries[i].profile)
            run = (run + 1) * (self.entries[i].profile != UNKNOWN)
            longest = max(longest, run)
        if highest >= profile_count or self.profiles[OTHER].is_rare:
            raise ValueError("its dictionary does not fit its profiles")
        if longest == entry_count or longest > LONGEST_RUN:
            raise ValueError("its dictionary is overfull")
        for i in range(256):
            self.unlisted[i] = unlisted_profile(i)

    cdef const uint8_t* hold(self, const uint8_t[::1] data, Py_ssize_t size) except NULL:
        if data.shape[0] != size:
            raise ValueError("a table has the wrong size")
        self.buffers.append(data)
        return &data[0]

    cdef Py_ssize_t read_sentence(self, Tokens* tokens, Word* line) noexcept nogil:
        """Describe the words of the next sentence, whitespace aside, and return how many there are."""
        cdef Py_ssize_t i, count = 0, position = tokens.position
        cdef int32_t end, start = tokens.ends[position - 1] if position else 0
        cdef uint16_t number
        cdef Word* word
        # Two passes, so that the entries arrive from memory side by side.
        while position < tokens.count:
            word, end = line + count, tokens.ends[position]
            position += 1
            if end == start:
                continue
            spell(self.characters, tokens.codes + start, end - start, word)
            prefetch(&self.entries[(word.key >> 32) & self.mask])
            word.index, start = position - 1, end
            count += word.kinds & ~(SPACE | ENDS_SENTENCE) != 0
            if word.kinds & ENDS_SENTENCE and not word.kinds & ~(SPACE | PUNCTUATION | ENDS_SENTENCE):
                break
        tokens.position = position
        for i in range(count):
            word = line + i
            number = find_profile(self, word.key)
            number |= self.unlisted[word.kinds] & -(number == UNKNOWN)
            if word.kinds & (LETTER | PUNCTUATION) == LETTER | PUNCTUATION:
                if is_address(self.characters, tokens, word.index):
                    number = OTHER
            adopt(word, &self.profiles[number])
        for i in range(MARGIN):
            make_edge(line - 1 - i, &self.profiles[EDGE])
            make_edge(line + count + i, &self.profiles[EDGE])
        return count


cdef uint8_t unlisted_profile(uint8_t kinds) noexcept:
    if kinds & (HAN | NUMERAL):
        return UNKNOWN
    if kinds & LETTER:
        return LATIN
    return NUMBER if kinds & DIGIT else MARK if kinds & ~ENDS_SENTENCE == PUNCTUATION else OTHER


cdef inline void spell(
    const uint32_t* characters, const uint32_t* text, Py_ssize_t length, Word* word,
) noexcept nogil:
    cdef Py_ssize_t i, step = length > 1
    cdef uint32_t first = character(characters, text[0]), second = character(characters, text[step])
    cdef uint32_t last = character(characters, text[length - 1])
    cdef uint32_t penultimate = character(characters, text[length - 1 - step])
    cdef uint32_t inner, kinds = first | second | penultimate | last
    cdef uint64_t key = short_key(
        <uint16_t>first, <uint16_t>second, <uint16_t>penultimate, <uint16_t>last, length
    )
    for i in range(2, length - 2):
        inner = character(characters, text[i])
        key = mix(key, <uint16_t>inner)
        kinds |= inner
    word.first, word.second, word.penultimate, word.last = first, second, penultimate, last
    word.key, word.kinds, word.length = key, kinds >> 16, min(length, 6)


cdef inline void adopt(Word* word, const Profile* profile) noexcept nogil:
    """A rare word is known to its neighbours by its tags alone."""
    cdef uint32_t if_rare = -<uint32_t>(profile.is_rare != 0)
    word.profile, word.tag = profile[0], profile.tags[0]
    word.likely = profile.tags[0] | profile.tags[1] << 8 | ((profile.listed & 63 | 64) << 16) & if_rare
    word.name = word.likely & if_rare | <uint32_t>word.key & ~if_rare


cdef inline void make_edge(Word* word, const Profile* profile) noexcept nogil:
    memset(word, 0, sizeof(Word))
    adopt(word, profile)


cdef bint is_address(const uint32_t* characters, const Tokens* tokens, Py_ssize_t index) noexcept nogil:
    """Whether a word with Latin letters is a URL or an e-mail address."""
    cdef uint32_t code, recent = 0
    cdef Py_ssize_t i
    for i in range(tokens.ends[index - 1] if index else 0, tokens.ends[index]):
        code = <uint16_t>character(characters, tokens.codes[i])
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

    cdef Tokens tokens(self) noexcept:
        return Tokens(self.codes, self.ends, len(self.items), 0)


cdef Word* allocate_line(Py_ssize_t size) except NULL:
    """Room for `size` words and a margin on each side, to be freed by PyMem_Free."""
    cdef Word* line = NULL
    if <size_t>size < <size_t>-1 // 2 // sizeof(Word):
        line = <Word*>PyMem_Malloc((size + 2 * MARGIN) * sizeof(Word))
    if line == NULL:
        raise MemoryError()
    return line

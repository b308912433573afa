"""Joins the tokens that spell an added word. A Bloom filter finds the places, and Python judges each."""
from cpython.mem cimport PyMem_Calloc, PyMem_Free

from fastseg.engine.output._strings cimport strings_of
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport MAX_WORD_LENGTH


cdef enum:
    WORD_END = 0x110000  # in place of the character that follows
    KEYS_PER_BLOCK = 2
    LAST_SPACE = 0x3000


cdef inline uint64_t key_of(uint64_t first, uint64_t last, uint64_t following, uint64_t length) noexcept:
    """Stands for a beginning of a word and what follows it. It skips the middle, and so needs no loop."""
    return scramble((first | last << 21 | following << 42) + (length << 17))


cdef inline uint64_t bits_of(uint64_t key) noexcept:
    return 1ULL << (key >> 28 & 63) | 1ULL << (key >> 34 & 63)


cdef inline bint holds(Phrases phrases, uint64_t key) noexcept:
    return phrases.blocks[key >> phrases.shift] & bits_of(key) == bits_of(key)


cdef class Phrases:
    """`wins` takes a tuple of tokens, and says whether to join them."""

    def __cinit__(self, wins, Py_ssize_t characters):
        cdef int bits = 8
        cdef Py_UCS4 code
        while <Py_ssize_t>KEYS_PER_BLOCK << bits < characters:
            bits += 1
        self.wins = wins
        self.shift, self.room = 64 - bits, <Py_ssize_t>KEYS_PER_BLOCK << bits
        self.blocks = <uint64_t*>PyMem_Calloc(<size_t>1 << bits, 8)
        if not self.blocks:
            raise MemoryError()
        for code in range(LAST_SPACE + 1):
            self.firsts[<uint32_t>code % FIRST_SLOTS] |= IS_SPACE * code.isspace()

    def __dealloc__(self):
        PyMem_Free(self.blocks)

    def add(self, words):
        cdef str word
        cdef Py_ssize_t length
        cdef Py_UCS4 first, last, following
        cdef uint64_t key
        for word in words:
            for length in range(1, len(word) + 1):
                first, last = word[0], word[length - 1]
                following = word[length] if length < len(word) else <Py_UCS4>WORD_END
                key = key_of(first, last, following, length)
                self.blocks[key >> self.shift] |= bits_of(key)
            self.firsts[ord(word[0]) % FIRST_SLOTS] |= STARTS_WORD
            self.room -= len(word)

    cdef int doubts(self, const Tokens* tokens) noexcept:
        """Whether a token may start an added word, or be a run of whitespace. In most lines none does."""
        cdef Py_ssize_t token
        cdef const uint32_t* word
        cdef const uint8_t* firsts = self.firsts
        cdef int found = 0
        for token in range(tokens.count):
            word = tokens.codes + tokens.starts[token]
            found |= firsts[word[0] % FIRST_SLOTS] & (STARTS_WORD | firsts[word[1] % FIRST_SLOTS])
        return found

    cdef Py_ssize_t join(self, const uint32_t* codes, int32_t* ends, Py_ssize_t count) except -1:
        """In place, from the left. `ends[-1]` is 0. Returns the new count."""
        cdef Py_ssize_t token = 0, kept = 0
        cdef int32_t start = 0, end
        while token < count:
            end = ends[token]
            if unlikely(holds(self, key_of(codes[start], codes[end - 1], codes[end], end - start))):
                token += self.longest_from(codes, ends + token, count - token) - 1
            ends[kept] = start = ends[token]
            kept += 1
            token += 1
        return kept

    cdef Py_ssize_t longest_from(
        self, const uint32_t* codes, const int32_t* ends, Py_ssize_t count,
    ) except -1:
        """How many of the first tokens to join: 1 for none."""
        cdef int32_t start = (ends - 1)[0], end
        cdef Py_ssize_t size, best = 1
        for size in range(2, min(count, <Py_ssize_t>MAX_WORD_LENGTH) + 1):
            end = ends[size - 1]
            if holds(self, key_of(codes[start], codes[end - 1], WORD_END, end - start)):
                if self.wins(tuple(strings_of(codes, ends - 1, ends, size))):
                    best = size
            if not holds(self, key_of(codes[start], codes[end - 1], codes[end], end - start)):
                break
        return best

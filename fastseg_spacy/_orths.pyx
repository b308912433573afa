"""Turns token ends into the `words` and `spaces` of a spaCy Doc. It needs no part of spaCy to build."""
cimport cython
from cpython.list cimport PyList_New
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF, Py_XDECREF
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_KIND, PyUnicode_READ
from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport prefetch, unlikely


cdef extern from "Python.h":
    void PyList_SET_ITEM(object list, Py_ssize_t index, object item)
    int PyObject_GetBuffer(object source, Py_buffer* view, int flags) except -1
    void PyBuffer_Release(Py_buffer* view)

cdef enum:
    CACHE_BITS = 17
    KEY_LENGTH = 4
    BLOCK = 128  # tokens whose slots are prefetched together

ctypedef struct Slot:
    uint64_t key  # up to four code points of 16 bits, each plus one
    PyObject* orth


cdef inline uint64_t key_of(int kind, void* data, Py_ssize_t start, Py_ssize_t end) noexcept:
    """0 for a word that does not fit a key, or that opens with a space."""
    cdef uint64_t key = 0
    cdef uint32_t code, bits = 0
    cdef Py_ssize_t position
    if end - start > KEY_LENGTH or PyUnicode_READ(kind, data, start) == " ":
        return 0
    for position in range(start, end):
        code = <uint32_t>PyUnicode_READ(kind, data, position) + 1
        key, bits = key | <uint64_t>code << 16 * (position - start), bits | code
    return key if bits <= 0xFFFF else 0


cdef inline uint64_t wide_key_of(const uint16_t* word, Py_ssize_t length) noexcept:
    """`key_of` with no branch on the length, for two-byte text with four characters to read."""
    cdef uint64_t key
    cdef int spare = 64 - 16 * min(length, KEY_LENGTH)
    memcpy(&key, word, 8)
    key = (key + 0x0001000100010001ULL) << spare
    # A last U+FFFF wraps to 0, which would look like a shorter word.
    return (key >> spare) * ((length <= KEY_LENGTH) & (word[0] != c" ") & (key >> 48 != 0))


cdef class OrthCache:
    """Remembers the ids that `intern` gives to short words, since a Doc takes an id far quicker than a str.

    Its size is fixed, so that a service's memory stays bounded.
    """
    cdef Slot* slots
    cdef object intern

    def __cinit__(self, intern):
        self.intern = intern
        self.slots = <Slot*>PyMem_Calloc(1 << CACHE_BITS, sizeof(Slot))
        if not self.slots:
            raise MemoryError()

    def __dealloc__(self):
        cdef Py_ssize_t index
        for index in range(1 << CACHE_BITS if self.slots else 0):
            Py_XDECREF(self.slots[index].orth)
        PyMem_Free(self.slots)

    def words_and_spaces(self, str text not None, ends, bint cached=True):
        """`ends` is a buffer of int64. Each word is an id or a str; without `cached`, always a str."""
        cdef Py_buffer view
        PyObject_GetBuffer(ends, &view, 0)  # a typed memoryview takes as long to make as ten tokens
        try:
            with cython.critical_section(self):
                return self.convert(text, <const int64_t*>view.buf, view.len // 8, cached)
        finally:
            PyBuffer_Release(&view)

    cdef inline Slot* slot_for(self, uint64_t key) noexcept:
        return self.slots + (scramble(key) >> (64 - CACHE_BITS))

    cdef tuple convert(self, str text, const int64_t* ends, Py_ssize_t count, bint cached):
        cdef int kind = PyUnicode_KIND(text)
        cdef void* data = PyUnicode_DATA(text)
        cdef uint64_t keys[BLOCK]
        cdef Py_ssize_t first = 0, size, index, start = 0, length = len(text), filled = 0
        cdef Py_ssize_t wide_length = length + 1 if cached and kind == 2 else 0  # a NUL ends every str
        cdef list words = PyList_New(count), spaces = [False] * count
        cdef Slot* slot
        while first < count:
            size = min(BLOCK, count - first)
            for index in range(size):
                if not start < ends[first + index] <= length:
                    raise ValueError("the token ends do not fit the text")
                if start + KEY_LENGTH <= wide_length:
                    keys[index] = wide_key_of(<const uint16_t*>data + start, ends[first + index] - start)
                else:
                    keys[index] = key_of(kind, data, start, ends[first + index]) if cached else 0
                prefetch(self.slot_for(keys[index]))
                start = ends[first + index]
            for index in range(size):
                prefetch(self.slot_for(keys[index]).orth)
            for index in range(first, first + size):
                slot = self.slot_for(keys[index - first])
                if unlikely(slot.key != keys[index - first] or not slot.key):
                    word = text[ends[index - 1] if index else 0:ends[index]]
                    if keys[index - first]:
                        word = self.remember(slot, keys[index - first], word)
                    elif index and is_trailing_space(text, ends[index - 1], word):
                        spaces[filled - 1] = True
                        word = word[1:]
                        if not word:
                            continue
                else:
                    word = <object>slot.orth
                Py_INCREF(word)
                PyList_SET_ITEM(words, filled, word)
                filled += 1
            first += size
        if filled < count:
            del words[filled:], spaces[filled:]
        return words, spaces

    cdef object remember(self, Slot* slot, uint64_t key, str word):
        orth = self.intern(word)
        cdef PyObject* evicted = slot.orth
        Py_INCREF(orth)
        slot[0] = Slot(key, <PyObject*>orth)
        Py_XDECREF(evicted)
        return orth


cdef inline bint is_trailing_space(str text, Py_ssize_t start, str word) except -1:
    """A Doc keeps one U+0020 after a word as that word's flag, and any more whitespace as a token."""
    return word[0] == " " and word.isspace() and not text[start - 1].isspace()

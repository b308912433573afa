from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fastseg.engine.run._tokens cimport Tokens


cdef enum:
    FIRST_SLOTS = 8192
    STARTS_WORD = 1  # in `firsts`
    IS_SPACE = 2


cdef class Phrases:
    cdef uint8_t firsts[FIRST_SLOTS]
    cdef uint64_t* blocks
    cdef int shift
    cdef readonly Py_ssize_t room  # characters that may still be added
    cdef object wins

    cdef int doubts(self, const Tokens* tokens) noexcept
    cdef Py_ssize_t join(self, const uint32_t* codes, int32_t* ends, Py_ssize_t count) except -1
    cdef Py_ssize_t longest_from(
        self, const uint32_t* codes, const int32_t* ends, Py_ssize_t count,
    ) except -1

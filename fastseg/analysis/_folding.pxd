# A word is known by a hash of its folded characters, so that 電池 and 电池, or iPhone and iphone, are one.
from libc.stdint cimport uint32_t, uint64_t

from fastseg.analysis._slots cimport hash_step
from fastseg.search._folded cimport CODE_MASK, ROLE_SHIFT, UNSEEN, entry_of


cdef const uint32_t* PLANE

cdef uint64_t key_of(str word) except? 0


cdef inline uint64_t folded_step(uint64_t key, uint32_t code) noexcept nogil:
    """The key of a word with one more character. It is 0 only if nothing is visible."""
    cdef uint32_t entry = entry_of(PLANE, code)
    return key if entry >> ROLE_SHIFT == UNSEEN else hash_step(key, entry & CODE_MASK) | 1


cdef inline uint64_t extended(uint64_t key, const uint32_t* codes, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(length):
        key = folded_step(key, codes[index])
    return key

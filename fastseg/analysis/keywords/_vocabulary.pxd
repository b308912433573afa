from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from fastseg.analysis._slots cimport Slots, find


cpdef enum:
    LISTED = 1  # it has a rarity
    BARRED = 2
    GENERIC = 4

ctypedef struct Facts:  # in the value of a Slot
    float rarity  # its inverse document frequency
    int32_t marks


cdef class Vocabulary:
    cdef Slots words
    cdef float unknown

    cdef int set(self, uint64_t key, int mark, float rarity) except -1


cdef inline Facts facts_of(const Slots* words, uint64_t key) noexcept nogil:
    cdef Facts facts
    memcpy(&facts, &find(words, key).value, sizeof(Facts))
    return facts

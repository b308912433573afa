# Sparse work goes by bit masks of 64 positions. That costs one unforeseen branch at most, not one a hit.
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy

from fastseg.native._portable cimport lowest_bit, popcount


cdef extern from "byte_bits.h" nogil:
    enum: BYTE_BITS "FS_BYTE_BITS"
    uint64_t equal_bits "fs_equal_bits"(const uint8_t* data, int mask, int wanted) noexcept


cdef inline uint64_t flagged(const uint8_t* data, uint8_t flag, bint lanes) noexcept nogil:
    """A bit for each of 64 bytes that has the flag."""
    cdef uint64_t eight, bits = 0
    cdef int at
    if BYTE_BITS and lanes:
        for at in range(0, 64, 16):
            bits |= equal_bits(data + at, flag, flag) << at
        return bits
    for at in range(0, 64, 8):
        memcpy(&eight, data + at, 8)
        bits |= (eight // flag & 0x0101010101010101ULL) * 0x0102040810204080ULL >> 56 << at
    return bits


cdef inline uint64_t first_bits(Py_ssize_t count) noexcept nogil:
    """`count` is 1 or more."""
    return ~0ULL >> (64 - min(count, 64))


cdef inline Py_ssize_t list_bits(uint64_t bits, int32_t first, int32_t* places, int step) noexcept nogil:
    """Write `first` plus the number of each 1 bit, `step` at a time, needed or not. Returns their count."""
    cdef Py_ssize_t count = popcount(bits)
    cdef int index
    while True:
        for index in range(step):
            places[index] = first + lowest_bit(bits | 1ULL << 63)
            bits &= bits - 1
        if not bits:
            return count
        places += step

# The filters that say where a term or a name may lie. compiler/sizes.py fills them.
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables
from fastseg.native._hashing cimport scramble
from fastseg.native._records cimport JUNCTION_BITS


cdef inline bint in_filter(const uint8_t* bits, uint64_t key, int size) noexcept nogil:
    """A Bloom filter with two bits in one word."""
    cdef uint64_t block
    key = scramble(key)
    memcpy(&block, bits + 8 * (key >> (70 - size)), 8)
    return block >> (key >> 34 & 63) & block >> (key >> 40 & 63) & 1


cdef inline bint meet_as_in_term(
    const Tables* tables, const Workspace* space, int32_t start, int32_t gap, int32_t end,
) noexcept nogil:
    """For two tokens. The key has two symbols of each, or 0 for the second of a single character."""
    cdef uint64_t key
    memcpy(&key, space.symbols + gap - 2, 8)
    key &= ~(0xFFFFULL * (gap - start == 1)) & ~(0xFFFF000000000000ULL * (end - gap == 1))
    return in_filter(tables.sizes.junctions, key, JUNCTION_BITS)

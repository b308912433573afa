from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fastseg.native._portable cimport popcount


ctypedef struct Bits:
    const uint64_t* words
    const uint32_t* ranks  # three numbers a 512-bit block; the first counts the ones before it
    const uint32_t* zero_samples
    uint64_t size
    uint64_t sample_count

ctypedef struct Trie:
    Bits louds
    Bits terminal
    Bits link
    Bits tail_ends  # empty unless a label holds a NUL
    const uint8_t* bases
    const uint64_t* extras
    const uint8_t* tail
    uint64_t node_count
    uint64_t extra_count
    uint64_t extra_width
    uint64_t tail_size
    uint64_t key_count

ctypedef struct Label:
    const uint8_t* data
    Py_ssize_t size


cdef inline bint bit_at(const Bits* bits, uint64_t index) noexcept nogil:
    return index < bits.size and (bits.words[index >> 6] >> (index & 63)) & 1


cdef inline uint64_t ones_before(const Bits* bits, uint64_t index) noexcept nogil:
    """`index` must be below the size."""
    cdef const uint32_t* rank = bits.ranks + 3 * (index >> 9)
    cdef uint64_t word = (index >> 6) & 7, ones = rank[0]
    if word > 4:
        ones += (rank[2] >> (9 * (word - 5))) & 511
    elif word == 4:
        ones += rank[1] >> 23
    elif word > 1:
        ones += (rank[1] >> (8 * word - 9)) & 255
    elif word == 1:
        ones += rank[1] & 127
    return ones + popcount(bits.words[index >> 6] & ((1ULL << (index & 63)) - 1))


cdef bint parse_trie(Trie* trie, const uint8_t* data, uint64_t size) noexcept nogil
cdef uint64_t children_position(const Trie* trie, uint64_t node) noexcept nogil
cdef Label label_of(const Trie* trie, uint64_t node) noexcept nogil
cdef uint64_t find_child(const Trie* trie, uint64_t node, uint8_t byte) noexcept nogil
cdef int32_t key_at(const Trie* trie, uint64_t node) noexcept nogil

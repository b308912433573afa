# Perfect hashing: a key has exactly one possible slot, so a probe is one prefetch and no branch.
from libc.stdint cimport uint16_t, uint32_t, uint64_t


ctypedef struct HashTable:
    const void* records
    const uint16_t* seeds  # one a bucket, chosen so that its keys land on free slots
    uint64_t size
    uint64_t shift  # 64 - log2(buckets)


cdef inline uint64_t scramble(uint64_t key) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL


cdef inline uint32_t seeded_slot(uint64_t scrambled, uint64_t seed, uint64_t size) noexcept nogil:
    return <uint32_t>(((((scrambled ^ seed) * 0xD6E8FEB86659FD93ULL) >> 32) * size) >> 32)


cdef inline uint32_t slot_of(const HashTable* table, uint64_t key) noexcept nogil:
    cdef uint64_t scrambled = scramble(key)
    return seeded_slot(scrambled, table.seeds[scrambled >> table.shift], table.size)

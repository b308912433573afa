# Small tables that keep the n-gram search in the cache. They are made from a lexicon when it is first
# searched, so the default method pays nothing for them, and old files have them too.
from libc.stdint cimport int32_t, uint32_t, uint64_t

from fastseg.native._hashing cimport scramble


ctypedef struct LoneCharacter:
    int32_t score  # its unigram's and its backoff
    uint32_t word
    int32_t word_class

ctypedef struct BigramFilter:  # a Bloom filter that keeps a key's two bits in one block
    uint64_t* blocks
    uint64_t shift  # 64 - log2(count)

ctypedef struct Shortcuts:
    LoneCharacter* characters  # by symbol; NULL until they are made
    BigramFilter filter


cdef inline uint64_t* block_for(BigramFilter filter, uint64_t key) noexcept nogil:
    return filter.blocks + (scramble(key) >> filter.shift)


cdef inline uint64_t may_hold(BigramFilter filter, uint64_t key) noexcept nogil:
    """1 for every bigram of the model, and 0 for nearly all others."""
    key = scramble(key)
    cdef uint64_t block = filter.blocks[key >> filter.shift]
    return block >> (key >> 32 & 63) & block >> (key >> 38 & 63) & 1


cdef inline void hold(BigramFilter filter, uint64_t key) noexcept nogil:
    key = scramble(key)
    filter.blocks[key >> filter.shift] |= 1ULL << (key >> 32 & 63) | 1ULL << (key >> 38 & 63)

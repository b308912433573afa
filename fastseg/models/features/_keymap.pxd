from libc.stdint cimport uint32_t, uint64_t

from fastseg.native._portable cimport prefetch


cdef struct Slot:
    uint64_t key  # 0 in an empty slot
    uint32_t first
    uint32_t second


# The flags in `first` of a table of words, which also holds every prefix of them.
cdef enum:
    IS_WORD = 1
    IS_PREFIX = 2


cdef class KeyMap:
    cdef const unsigned char[::1] storage
    cdef const Slot* slots
    cdef uint64_t size


cdef inline uint64_t extend(uint64_t key, uint64_t value) noexcept nogil:
    """The key of a string one symbol longer; the empty string's is 0. Stored files depend on this."""
    key = (key + value + 1) * <uint64_t>0x9E3779B97F4A7C15ULL
    key = (key ^ (key >> 32)) * <uint64_t>0xD6E8FEB86659FD93ULL
    return key ^ (key >> 29)


cdef inline uint64_t home(uint64_t key, uint64_t size) noexcept nogil:
    return ((key >> 32) * size) >> 32


cdef inline void expect(KeyMap table, uint64_t key) noexcept nogil:
    prefetch(table.slots + home(key, table.size))


cdef inline const Slot* find(KeyMap table, uint64_t key) noexcept nogil:
    """The slot of a key, or NULL."""
    cdef uint64_t index = home(key, table.size)
    while table.slots[index].key:
        if table.slots[index].key == key:
            return table.slots + index
        index += 1
        if index == table.size:
            index = 0
    return NULL


cdef inline Slot* place(Slot* slots, uint64_t size, uint64_t key) noexcept nogil:
    """The slot of a key in a table that is being built, and has room for it."""
    cdef uint64_t index = home(key, size)
    while slots[index].key and slots[index].key != key:
        index = (index + 1) % size
    slots[index].key = key
    return slots + index

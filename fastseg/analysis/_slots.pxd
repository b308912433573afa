# A growing hash table from keys of 64 bits to one number each, and the lists beside it.
# Both start small, since each of a million groups may have its own.
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free, realloc

from fastseg.engine._workspace cimport Vector
from fastseg.native._hashing cimport scramble


ctypedef struct Slot:
    uint64_t key  # 0 in an empty slot
    int64_t value

ctypedef struct Slots:
    Slot* slots
    Py_ssize_t size  # a power of two, or 0
    Py_ssize_t used
    int shift


cdef inline Slot* first_slot(const Slots* table, uint64_t key) noexcept nogil:
    return table.slots + (scramble(key) >> table.shift)


cdef inline Slot* next_slot(const Slots* table, const Slot* slot) noexcept nogil:
    return table.slots + ((slot - table.slots + 1) & (table.size - 1))


cdef inline Slot* find(const Slots* table, uint64_t key) noexcept nogil:
    """The key's slot, or the empty one where it belongs."""
    cdef Slot* slot = first_slot(table, key)
    while slot.key != key and slot.key:
        slot = next_slot(table, slot)
    return slot


cdef inline Slot* claim(Slots* table, uint64_t key) noexcept nogil:
    """The key's slot, whose value starts at 0. `make_room` comes first."""
    cdef Slot* slot = find(table, key)
    table.used += slot.key == 0
    slot.key = key
    return slot


cdef inline int make_room(Slots* table, Py_ssize_t more) except -1 nogil:
    """For so many new keys, with half of the slots still empty."""
    if 2 * (table.used + more) < table.size:
        return 0
    cdef Slots grown = Slots(NULL, 16, table.used, 60)
    cdef Slot* slot
    cdef Py_ssize_t index
    while 2 * (table.used + more) >= grown.size:
        grown.size, grown.shift = 2 * grown.size, grown.shift - 1
    grown.slots = <Slot*>calloc(grown.size, sizeof(Slot))
    if not grown.slots:
        raise MemoryError
    for index in range(table.size):
        if table.slots[index].key:
            slot = first_slot(&grown, table.slots[index].key)
            while slot.key:  # not `find`, since long words may share a key
                slot = next_slot(&grown, slot)
            slot[0] = table.slots[index]
    free(table.slots)
    table[0] = grown
    return 0


cdef inline uint64_t hash_step(uint64_t hashed, uint32_t code) noexcept nogil:
    hashed = scramble(hashed + code + 1)
    return hashed ^ hashed >> 29


cdef inline void* snug_room(Vector* vector, Py_ssize_t count, Py_ssize_t item_size) except NULL nogil:
    """The engine's `room`, without its spare page."""
    cdef Py_ssize_t needed = (vector.size + count) * item_size
    cdef void* items
    if needed >= vector.capacity_bytes:
        needed += needed // 2 + 64
        items = realloc(vector.items, needed)
        if not items:
            with gil:
                raise MemoryError
        vector.items, vector.capacity_bytes = items, needed
    return <char*>vector.items + vector.size * item_size


cdef inline void* snug_push(Vector* vector, Py_ssize_t item_size) except NULL nogil:
    cdef void* item = snug_room(vector, 1, item_size)
    vector.size += 1
    return item

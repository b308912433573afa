"""A mapped hash table from 64-bit keys to two 32-bit values, and the keys of strings of symbols.

Strings are known by their keys alone: two of a million keys are equal once in 30 million tables.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

import numpy as np


cdef class KeyMap:
    def __cinit__(self, const unsigned char[::1] storage not None):
        cdef uint64_t index
        self.storage = storage
        self.size = storage.shape[0] // sizeof(Slot)
        if not 0 < self.size <= 0xFFFFFFFFU or storage.shape[0] % sizeof(Slot):
            raise ValueError("a hash table has a wrong size")
        self.slots = <const Slot*>&storage[0]
        for index in range(self.size):
            if not self.slots[index].key:
                return
        raise ValueError("a hash table has no empty slot to end a search")

    def lookup(self, const uint64_t[::1] keys):
        """The two values of each key; zeros where it is absent."""
        result = np.zeros((keys.shape[0], 2), np.uint32)
        cdef uint32_t[:, ::1] values = result
        cdef const Slot* slot
        cdef Py_ssize_t i, count = keys.shape[0]
        with nogil:
            for i in range(count):
                if i + 8 < count:
                    expect(self, keys[i + 8])
                slot = find(self, keys[i])
                if slot:
                    values[i, 0] = slot.first
                    values[i, 1] = slot.second
        return result


def build_map(const uint64_t[::1] keys, const uint32_t[::1] first, const uint32_t[::1] second=None):
    """The bytes of a KeyMap. The values of a repeated key are joined by bitwise or."""
    if first.shape[0] != keys.shape[0] or second is not None and second.shape[0] != keys.shape[0]:
        raise ValueError("one value for each key")
    cdef uint64_t size = len(np.unique(keys)) * 7 // 4 + 1
    result = np.zeros(2 * size, np.uint64)
    cdef uint64_t[::1] storage = result
    cdef Slot* slots = <Slot*>&storage[0]
    cdef Slot* slot
    cdef Py_ssize_t i
    for i in range(keys.shape[0]):
        slot = place(slots, size, keys[i])
        slot.first |= first[i]
        if second is not None:
            slot.second |= second[i]
    return result.tobytes()


def span_keys(const uint32_t[::1] symbols, const int64_t[::1] starts, const int64_t[::1] ends):
    """The key of each symbols[start:end]."""
    if starts.shape[0] != ends.shape[0]:
        raise ValueError("one end for each start")
    result = np.zeros(starts.shape[0], np.uint64)
    cdef uint64_t[::1] keys = result
    cdef Py_ssize_t span, i
    with nogil:
        for span in range(starts.shape[0]):
            for i in range(max(starts[span], 0), min(ends[span], symbols.shape[0])):
                keys[span] = extend(keys[span], symbols[i])
    return result


def extend_keys(const uint64_t[::1] keys, const uint32_t[::1] symbols):
    """The key of each string with one more symbol."""
    if keys.shape[0] != symbols.shape[0]:
        raise ValueError("one symbol for each key")
    result = np.empty(keys.shape[0], np.uint64)
    cdef uint64_t[::1] extended = result
    cdef Py_ssize_t i
    for i in range(keys.shape[0]):
        extended[i] = extend(keys[i], symbols[i])
    return result

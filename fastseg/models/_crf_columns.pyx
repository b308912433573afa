"""The values that Wu et al.'s CRF sees at each unit, for training and decoding alike."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from fastseg.models._units cimport Units, units_of
from fastseg.models.features._keymap cimport IS_PREFIX, IS_WORD, KeyMap, Slot, expect, extend, find

import numpy as np

cdef enum:
    LONGEST_VALUE = 6
    VARIETY_LENGTHS = 5
    BLOCK = 32


cdef void mark_clauses(const Units* units, uint8_t* stops) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(units.length):
        stops[i] = units.stops[i] or units.symbols[i] in (
            c",", c"?", c"!", c";", 0x3002, 0xFF0C, 0xFF1F, 0xFF01, 0xFF1B
        )


def clause_stops(units):
    """The stops, with one more after each mark that ends a clause."""
    cdef Units view = units_of(units)
    result = np.empty(view.length, np.uint8)
    cdef uint8_t[::1] stops = result
    mark_clauses(&view, &stops[0])
    return result


cdef void mark_matches(KeyMap words, const Units* units, uint32_t* columns) noexcept nogil:
    """Raise Lbegin and Lend to the lengths, 2 to 6, of the longest words that begin and end at a unit."""
    cdef Py_ssize_t start, at, length = units.length
    cdef const uint32_t* symbols = units.symbols
    cdef uint32_t* begins = columns + LEXICAL * length
    cdef uint32_t* ends = begins + length
    cdef const Slot* slot
    cdef uint64_t key
    cdef uint32_t size
    for start in range(length):
        if start + 10 < length:
            key = extend(extend(0, symbols[start + 8]), symbols[start + 9])
            expect(words, key)
            expect(words, extend(key, symbols[start + 10]))
        key = extend(0, symbols[start])
        for at in range(start + 1, min(start + LONGEST_MATCH, length)):
            if units.stops[at - 1]:
                break
            key = extend(key, symbols[at])
            slot = find(words, key)
            if not slot:
                break
            if slot.first & IS_WORD:
                size = min(at - start + 1, <Py_ssize_t>LONGEST_VALUE)
                begins[start], ends[at] = max(begins[start], size), max(ends[at], size)
            if not slot.first & IS_PREFIX:
                break


cdef void mark_substrings(KeyMap table, const Units* units, uint32_t* columns) noexcept nogil:
    """Give each unit the table's values for the 1 to 5 units that begin there."""
    cdef Py_ssize_t start, first = 0, last, length = units.length
    cdef uint64_t keys[BLOCK][VARIETY_LENGTHS]
    cdef int sizes[BLOCK]
    cdef const Slot* slot
    cdef uint64_t key
    cdef int n
    while first < length:
        last = min(first + BLOCK, length)
        for start in range(first, last):
            key = 0
            for n in range(min(<Py_ssize_t>VARIETY_LENGTHS, length - start)):
                keys[start - first][n] = key = extend(key, units.symbols[start + n])
                expect(table, key)
                sizes[start - first] = n + 1
                if units.stops[start + n]:
                    break
        for start in range(first, last):
            for n in range(sizes[start - first]):
                slot = find(table, keys[start - first][n])
                if slot:
                    columns[(VARIETY + n) * length + start] = slot.first
        first = last


cdef class Columns:
    """`classes` is indexed by a unit's type. The columns of a table that is None hold 0."""

    def __cinit__(
        self, const uint32_t[::1] classes not None, KeyMap entropy=None, KeyMap lexical=None,
        KeyMap variety=None,
    ):
        self.classes, self.entropy, self.lexical, self.variety = classes, entropy, lexical, variety

    cdef void fill(self, const Units* units, uint32_t* columns) noexcept nogil:
        """`columns` starts as zeros."""
        cdef Py_ssize_t i, length = units.length
        cdef const Slot* slot
        for i in range(length):
            columns[i] = units.symbols[i]
            if units.types[i] < self.classes.shape[0]:
                columns[TYPES * length + i] = self.classes[units.types[i]]
            slot = find(self.entropy, extend(0, units.symbols[i])) if self.entropy is not None else NULL
            if slot:
                columns[ENTROPY * length + i], columns[(ENTROPY + 1) * length + i] = slot.first, slot.second
        if self.lexical is not None:
            mark_matches(self.lexical, units, columns)
        if self.variety is not None:
            mark_substrings(self.variety, units, columns)

    def read(self, units):
        cdef Units view = units_of(units)
        result = np.zeros((COLUMN_COUNT, view.length), np.uint32)
        cdef uint32_t[:, ::1] columns = result
        self.fill(&view, &columns[0, 0])
        return result

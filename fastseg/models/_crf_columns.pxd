from libc.stdint cimport uint8_t, uint32_t

from fastseg.models._units cimport Units
from fastseg.models.features._keymap cimport KeyMap


cdef enum:
    # The first column of each group, as in models/crf.py.
    TYPES = 1
    ENTROPY = 2
    LEXICAL = 4
    VARIETY = 6
    COLUMN_COUNT = 11
    LONGEST_MATCH = 32


cdef class Columns:
    cdef const uint32_t[::1] classes
    cdef KeyMap entropy, lexical, variety

    cdef void fill(self, const Units* units, uint32_t* columns) noexcept nogil


cdef void mark_clauses(const Units* units, uint8_t* stops) noexcept nogil
cdef void mark_matches(KeyMap words, const Units* units, uint32_t* columns) noexcept nogil

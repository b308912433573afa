from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from fastseg.analysis._slots cimport Slots
from fastseg.engine._workspace cimport Vector


cdef enum Standing:
    WORD = 1
    NOMINAL = 2  # several nouns
    DOUBTFUL = 4  # several words of other kinds, which must recur to be a phrase

ctypedef struct Term:
    uint64_t key
    int64_t count
    int64_t lines  # in which it stands
    int64_t first  # its places, in words
    int64_t last
    double fitness  # the sum over its mentions of how well each suits a key phrase
    float rarity
    int32_t spelling  # the commonest
    uint8_t standing  # of any mention

ctypedef struct Spelling:
    int64_t count
    Py_ssize_t start  # in `codes`
    int32_t length
    int32_t term


cdef class Terms:
    cdef Slots numbers  # each term's, plus 1
    cdef Vector terms
    cdef Slots spelling_numbers  # of those that are not a term's first
    cdef Vector spellings
    cdef Vector first_spellings
    cdef Vector codes
    cdef Slots link_numbers
    cdef Vector links
    cdef Vector link_counts
    cdef int64_t position  # how many words there were
    cdef readonly int64_t lines
    cdef int64_t line_start

    cdef int expect(self, Py_ssize_t count) except -1 nogil
    cdef Py_ssize_t add_term(self, const Term* more) except -1 nogil
    cdef int spell(self, int32_t number, const uint32_t* codes, int32_t size, int64_t count) except -1 nogil
    cdef int link(self, int32_t first, int32_t second, double count) except -1 nogil
    cdef str word(self, Py_ssize_t number)

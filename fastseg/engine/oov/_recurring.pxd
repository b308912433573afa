from libc.stdint cimport uint64_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._text cimport Offsets
from fastseg.lexicon._tables cimport Tables


ctypedef struct Counter:
    uint64_t* slots  # three folded code points of 16 bits, then a count of 16 bits
    uint64_t size  # a power of two


cdef int reset_counter(Workspace* space, Counter* counter, Py_ssize_t characters) except -1 nogil
cdef void count_strings(const Tables* tables, Workspace* space, Counter* counter) noexcept nogil
cdef int propose_recurring(const Tables* tables, Workspace* space, const Counter* counter) except -1 nogil
cdef int propose_own(const Tables* tables, Workspace* space, Offsets packed) except -1 nogil

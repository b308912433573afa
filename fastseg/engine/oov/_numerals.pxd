from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef int propose_numbers(const Tables* tables, Workspace* space, bint digit_dates) except -1 nogil
cdef int unit_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil
cdef int numeric_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end,
) noexcept nogil
cdef int respect_numerals(const Tables* tables, Workspace* space) except -1 nogil

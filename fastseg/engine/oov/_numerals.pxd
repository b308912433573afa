from fastseg.engine._workspace cimport Workspace


cdef int propose_numbers(Workspace* space, bint digit_dates) except -1 nogil
cdef int unit_kind(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil
cdef int numeric_kind(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil

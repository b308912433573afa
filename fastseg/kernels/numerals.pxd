from fastseg.kernels.workspace cimport Workspace


cdef int propose_numbers(Workspace* space) except -1 nogil
cdef int numeric_kind(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil

from fastseg.engine._workspace cimport Workspace


cdef Py_ssize_t scan_factoid(const Workspace* space, Py_ssize_t start, int* kind) noexcept nogil

from fastseg.engine.scan._characters cimport Characters


cdef bint has_leading_mark(const Characters* text, Py_ssize_t start) noexcept nogil
cdef Py_ssize_t leading_underscores(const Characters* text, Py_ssize_t start, Py_ssize_t most) noexcept nogil
cdef Py_ssize_t scan_factoid(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil

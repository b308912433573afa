from libc.stdint cimport uint32_t

from fastseg.engine.scan._characters cimport Characters


cdef bint is_file_suffix(const uint32_t* codes, Py_ssize_t length) noexcept nogil
cdef Py_ssize_t scheme_start(const uint32_t* codes, Py_ssize_t start, Py_ssize_t end) noexcept nogil
cdef Py_ssize_t scan_address(const Characters* text, Py_ssize_t start, int* kind) noexcept nogil

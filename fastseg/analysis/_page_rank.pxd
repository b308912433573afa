from libc.stdint cimport int32_t


ctypedef struct Link:
    int32_t first
    int32_t second


cdef int page_rank(
    double* ranks, Py_ssize_t size, const Link* links, const double* weights, Py_ssize_t count,
    double damping,
) except -1 nogil

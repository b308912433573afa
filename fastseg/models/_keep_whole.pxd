from libc.stdint cimport int64_t, uint8_t


cdef int clear_inner_cuts(
    str text, const int64_t* starts, Py_ssize_t count, uint8_t* cuts, bint factoids
) except -1

from libc.stdint cimport int32_t, uint32_t


cdef list strings_of(const uint32_t* codes, const int32_t* starts, const int32_t* ends, Py_ssize_t count)


cdef inline list joined(list earlier, list more):
    """Most texts are one piece, whose list then needs no copy."""
    if earlier is None:
        return more
    earlier += more
    return earlier

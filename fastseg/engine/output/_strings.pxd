from libc.stdint cimport int32_t, uint32_t


cdef list strings_of(const uint32_t* codes, const int32_t* starts, const int32_t* ends, Py_ssize_t count)

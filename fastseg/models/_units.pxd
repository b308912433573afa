from libc.stdint cimport int64_t, uint8_t, uint32_t


ctypedef struct Units:  # as in models/units.py
    Py_ssize_t length
    const uint32_t* symbols
    const uint8_t* types
    const uint8_t* stops
    const int64_t* starts


cdef class Decoder:
    cdef const uint32_t[::1] folded
    cdef const uint8_t[::1] type_of
    cdef bint factoids

    cdef int label(self, str text, const Units* units, uint8_t* cuts) except -1


cdef inline void* scratch(list owner, Py_ssize_t size) except NULL:
    """Zeroed bytes that last as long as `owner`. A NumPy array would cost more than a short line's work."""
    cdef bytearray block = bytearray(size + 1)
    owner.append(block)
    return <char*>block


cdef Units units_of(units) except *

from libc.stdint cimport uint8_t


ctypedef const uint8_t* Place  # in a line of JSON; NULL stands for a fault

ctypedef struct Member:
    Place key  # its opening quotation mark
    Place key_end
    Place value
    Place value_end
    Place next  # the next member's key, or NULL after the last


cdef Place first_member(Place start, Place end) noexcept nogil
cdef bint read_member(Member* member, Place at, Place end) noexcept nogil
cdef Py_ssize_t unescape(Place at, Place end, uint8_t* output, bint* has_surrogate) noexcept nogil

from libc.stdint cimport uint8_t

from fastseg.engine.run._job cimport Job


cdef enum:
    PACK_SIZE = 4096  # bytes; no more than a piece's window, so that a pack is one piece
    PACK_SLACK = 32

ctypedef struct Pack:
    Py_ssize_t size
    uint8_t data[PACK_SIZE + PACK_SLACK]


cdef bint may_pack(const Job* job) noexcept nogil
cdef Py_ssize_t pack_lines(Pack* pack, const uint8_t* data, Py_ssize_t size) noexcept nogil

from libc.stdint cimport uint8_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport Vector, room
from fastseg.engine.run._tokens cimport OVER_READ
from fastseg.native._portable cimport unlikely


cdef enum:
    POOL_SIZE = 32


cdef class Pool:
    cdef Vector spares[POOL_SIZE]
    cdef Py_ssize_t count


cdef class Buffer:
    cdef Vector vector
    cdef Pool pool


# The end of a vector of bytes, held in registers while a loop writes.
ctypedef struct Pen:
    Vector* vector
    uint8_t* at
    uint8_t* limit


cdef inline Pen pen_on(Vector* vector) noexcept nogil:
    cdef uint8_t* items = <uint8_t*>vector.items
    return Pen(vector, items + vector.size, items + vector.capacity_bytes)


cdef inline void lift(Pen* pen) noexcept nogil:
    pen.vector.size = pen.at - <uint8_t*>pen.vector.items


cdef inline int reserve(Pen* pen, Py_ssize_t size) except -1 nogil:
    """Make room for `size` bytes, and for what `put_padded` writes too much."""
    if unlikely(pen.limit - pen.at < size + OVER_READ):
        lift(pen)
        room(pen.vector, size + OVER_READ, 1)
        pen[0] = pen_on(pen.vector)
    return 0


cdef inline void put(Pen* pen, const void* data, Py_ssize_t size) noexcept nogil:
    memcpy(pen.at, data, size)
    pen.at += size


cdef inline void put_byte(Pen* pen, uint8_t byte) noexcept nogil:
    pen.at[0] = byte
    pen.at += 1


cdef inline void put_padded(Pen* pen, const uint8_t* data, Py_ssize_t size) noexcept nogil:
    """`put` for data with OVER_READ bytes to spare. A copy of fixed size is two instructions."""
    memcpy(pen.at, data, OVER_READ)
    if unlikely(size > OVER_READ):
        memcpy(pen.at, data, size)
    pen.at += size


cdef inline int append(Vector* vector, const void* data, Py_ssize_t size) except -1 nogil:
    memcpy(room(vector, size, 1), data, size)
    vector.size += size
    return 0

"""The memory that writers fill and Python reads."""
cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from libc.stdlib cimport free


cdef enum:
    LARGEST_SPARE = 8 << 20


cdef class Pool:
    """Keeps the memory of buffers that are done with: a fresh page costs more than filling it does."""

    def __dealloc__(self):
        for index in range(self.count):
            free(self.spares[index].items)


@cython.no_gc
cdef class Buffer:
    """Bytes that a kernel wrote, readable through the buffer protocol without a copy."""

    def __cinit__(self, Pool pool=None):
        self.pool = pool
        if pool is not None:
            with cython.critical_section(pool):
                if pool.count:
                    pool.count -= 1
                    self.vector = pool.spares[pool.count]
                    self.vector.size = 0

    def __dealloc__(self):
        if self.pool is not None and self.vector.capacity_bytes <= LARGEST_SPARE:
            with cython.critical_section(self.pool):
                if self.pool.count < POOL_SIZE:
                    self.pool.spares[self.pool.count] = self.vector
                    self.pool.count += 1
                    self.vector.items = NULL
        free(self.vector.items)

    def __getbuffer__(self, Py_buffer* view, int flags):
        room(&self.vector, 0, 1)  # an empty buffer still needs an address
        PyBuffer_FillInfo(view, self, self.vector.items, self.vector.size, 1, flags)

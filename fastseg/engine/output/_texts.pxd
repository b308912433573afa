from libc.stdint cimport uint8_t

from fastseg.engine._workspace cimport Vector, push
from fastseg.engine.scan._text cimport Text


ctypedef struct Item:
    const uint8_t* data  # UTF-8, which the engine checks as it cuts
    Py_ssize_t size
    const Text* text  # what is cut in its place, if it has guidance or a lone surrogate; otherwise NULL


cdef class Texts:
    cdef const uint8_t[::1] data
    cdef Vector items
    cdef list held
    cdef readonly bint is_guided

    cdef int replace(self, Item* item, str string, tuple guidance) except -1


cdef Py_ssize_t first_invalid(const uint8_t* data, Py_ssize_t size) noexcept nogil


cdef inline int add_item(Vector* items, const uint8_t* data, Py_ssize_t size) except -1 nogil:
    (<Item*>push(items, sizeof(Item)))[0] = Item(data, size, NULL)
    return 0

"""Keys of words, folded as a search folds them."""
from fastseg.search._folded cimport plane_entries


PLANE = plane_entries()


cdef uint64_t key_of(str word) except? 0:
    cdef uint64_t key = 0
    cdef Py_UCS4 character
    for character in word:
        key = folded_step(key, character)
    return key

from fastseg.engine.output._format cimport Format, Names
from fastseg.engine.run._tokens cimport Tokens


cdef class JsonArrays(Format):
    cdef Names kind_names  # None for an array of strings
    cdef bint short_escapes
    cdef bint has_token

    cdef int add_strings(self, const Tokens* tokens, bint escapes) except -1 nogil
    cdef int add_objects(self, const Tokens* tokens, bint escapes) except -1 nogil
    cdef int close(self, const char* brackets, Py_ssize_t size) except -1 nogil

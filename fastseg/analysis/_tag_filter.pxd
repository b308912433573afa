from fastseg.engine.output._format cimport Names
from fastseg.engine.run._tokens cimport Tokens


cdef class TagFilter:
    cdef int wants
    cdef Names names
    cdef bytes marks
    cdef const char* kept  # the marks, by the number of a tag

    cdef bint allows(self, const Tokens* tokens, Py_ssize_t token) noexcept nogil

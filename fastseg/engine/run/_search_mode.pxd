from fastseg.engine._workspace cimport Scratch, Vector, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.run._span_set cimport SpanSet
from fastseg.engine.run._tokens cimport Tokens


cdef class Searcher(Scratch):
    cdef SpanSet spans
    cdef Vector ranks

    cdef int list_tokens(
        self, const Job* job, Workspace* space, bint with_kinds, Tokens* tokens,
    ) except -1 nogil
    cdef int add_known_words(self, const Workspace* space, Py_ssize_t length) except -1 nogil
    cdef int open_forced(self, const Job* job, const Workspace* space, int start, int end) except -1 nogil

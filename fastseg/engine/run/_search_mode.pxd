from fastseg.engine._workspace cimport Atom, Scratch, Vector, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.run._span_set cimport SpanSet
from fastseg.engine.run._tokens cimport Tokens


cdef class Searcher(Scratch):
    cdef SpanSet spans
    cdef Vector memory

    cdef int list_tokens(
        self, const Job* job, Workspace* space, bint with_kinds, Tokens* tokens,
    ) except -1 nogil
    cdef int open_forced(self, const Job* job, const Workspace* space, Atom forced) except -1 nogil

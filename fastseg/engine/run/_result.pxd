from libc.stdint cimport uint32_t

from fastseg.engine._workspace cimport Scratch, Vector, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.run._search_mode cimport Searcher
from fastseg.engine.run._tags cimport Labeller, TagWindow
from fastseg.engine.run._tokens cimport Tokens
from fastseg.engine.scan._text cimport Text


cdef class Result:
    cdef Tokens tokens
    cdef int wants
    cdef int label_oov  # the heuristics that help to name a kind
    cdef Labeller labeller
    cdef TagWindow window
    cdef Searcher searcher
    cdef Scratch ahead
    cdef bint is_ahead  # whether `ahead` holds the next piece
    cdef Py_ssize_t characters  # before the next piece
    cdef Vector kept
    cdef Vector encoded
    cdef Vector restored
    cdef uint32_t mark_tags[2]  # of an invisible mark

    cdef int want(self, Job* job, int wants, Labeller labeller) except -1
    cdef int start(self, Job* job, Text* text, Workspace* space) except -1 nogil
    cdef int next(self, Job* job, Text* text, Workspace* space) except -1 nogil
    cdef int add_tags(self, Job* job, Text* text, Workspace* space) except -1 nogil
    cdef int add_bytes(self, const Text* text, Workspace* space) except -1 nogil
    cdef int leave_out(self, const Job* job, const Workspace* space) except -1 nogil


cdef inline bint drops_tokens(const Job* job) noexcept nogil:
    return job.drops_punctuation or job.has_stop_words

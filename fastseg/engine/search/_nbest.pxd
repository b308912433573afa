from libc.stdint cimport int32_t, int64_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.search._ngrams cimport Scorer


ctypedef struct Path:  # a way to reach the end of an edge
    int64_t score
    int64_t rank
    int32_t edge
    int32_t parent  # index of the path that this one extends, or -1


cdef Py_ssize_t best_paths(const Scorer* scorer, Workspace* space, Py_ssize_t count) except -1 nogil
cdef void follow_path(Workspace* space, Py_ssize_t index) noexcept nogil

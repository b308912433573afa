from libc.stdint cimport int32_t, int64_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.paths._ngrams cimport Scorer


ctypedef struct Range:
    int32_t first
    int32_t end

ctypedef struct Path:  # a way to reach the end of an edge
    int64_t score
    int32_t edge
    int32_t parent  # index of the path that this one extends, or -1
    int32_t runner_up  # index of the next best path to the same state
    int32_t arc  # the one that it came by
    Range rivals  # every arc into its state


cdef Py_ssize_t best_paths(const Scorer* scorer, Workspace* space, Py_ssize_t count) except -1 nogil
cdef void follow_path(Workspace* space, Py_ssize_t index) noexcept nogil

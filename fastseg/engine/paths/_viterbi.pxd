from fastseg.engine._workspace cimport Workspace
from fastseg.engine.paths._ngrams cimport Scorer


cdef int best_path(const Scorer* scorer, Workspace* space, bint matched_only) except -1 nogil

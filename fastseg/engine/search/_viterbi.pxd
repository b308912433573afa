from fastseg.kernels.ngrams cimport Scorer
from fastseg.kernels.workspace cimport Workspace


cdef int best_path(const Scorer* scorer, Workspace* space) except -1 nogil

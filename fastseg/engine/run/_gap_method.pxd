from libc.stdint cimport int16_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.run._job cimport Job


cdef int revise_scores(const Job* job, Workspace* space) except -1 nogil
cdef int respect_factoids(const Job* job, Workspace* space) except -1 nogil
cdef int cut_by_gaps(const Job* job, Workspace* space) except -1 nogil
cdef int adapt_tokens(const Job* job, Workspace* space) except -1 nogil
cdef int score_size(const Job* job, Workspace* space, int size, int16_t* scores) except -1 nogil

from fastseg.kernels.job cimport Job
from fastseg.kernels.recurring cimport Counter
from fastseg.kernels.text cimport Text
from fastseg.kernels.workspace cimport Workspace


cdef int start_text(Job* job, Text* text, Workspace* space) except -1 nogil
cdef int count_recurring(Job* job, Text* text, Workspace* space, Counter* counter) except -1 nogil
cdef int read_words(const Job* job, Text* text, Workspace* space) except -1 nogil
cdef int start_candidates(const Job* job, Workspace* space) except -1 nogil
cdef int finish_candidates(Job* job, Workspace* space) except -1 nogil
cdef int analyse_piece(Job* job, Text* text, Workspace* space) except -1 nogil

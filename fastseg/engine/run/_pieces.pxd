from fastseg.engine._workspace cimport Workspace
from fastseg.engine.oov._recurring cimport Counter
from fastseg.engine.run._job cimport Job
from fastseg.engine.scan._text cimport Text


cdef int start_text(Job* job, Text* text, Workspace* space) except -1 nogil
cdef int count_recurring(Job* job, Text* text, Workspace* space, Counter* counter) except -1 nogil
cdef int read_words(const Job* job, Text* text, Workspace* space) except -1 nogil
cdef int start_candidates(const Job* job, Workspace* space) except -1 nogil
cdef int finish_candidates(Job* job, Workspace* space) except -1 nogil
cdef int analyse_piece(Job* job, Text* text, Workspace* space) except -1 nogil

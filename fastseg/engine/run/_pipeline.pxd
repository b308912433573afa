from fastseg.engine._workspace cimport Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.scan._text cimport Text
from fastseg.engine.paths._ngrams cimport Scorer


cdef int next_piece(Job* job, Text* text, Workspace* space) except -1 nogil
cdef int finish_tokens(const Job* job, Workspace* space) except -1 nogil
cdef int list_lattice(const Job* job, Workspace* space) except -1 nogil
cdef Scorer scorer_for(const Job* job) noexcept nogil

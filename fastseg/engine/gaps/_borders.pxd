from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef int respect_atoms(const Tables* tables, Workspace* space, bint checks_words) except -1 nogil

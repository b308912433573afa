from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef void label_tokens(const Tables* tables, Workspace* space, int oov) noexcept nogil

from fastseg.kernels.tables cimport Tables
from fastseg.kernels.workspace cimport Workspace


cdef void label_tokens(const Tables* tables, Workspace* space, int oov) noexcept nogil

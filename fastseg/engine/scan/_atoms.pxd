from fastseg.engine._workspace cimport Workspace


cdef int find_atoms(Workspace* space, bint factoids) except -1 nogil
cdef void list_units(Workspace* space) noexcept nogil

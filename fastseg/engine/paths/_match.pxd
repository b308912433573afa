from fastseg.engine._workspace cimport Workspace


cdef void match_forward(Workspace* space, bint pairs_measured) noexcept nogil
cdef void match_backward(Workspace* space) noexcept nogil
cdef void find_segments(Workspace* space) noexcept nogil

from fastseg.kernels.job cimport Job
from fastseg.kernels.text cimport Text
from fastseg.kernels.workspace cimport Workspace


cdef void take_given(const Job* job, Text* text, Workspace* space) noexcept nogil

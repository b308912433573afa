from fastseg.engine._workspace cimport Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.scan._text cimport Text


cdef void take_given(const Job* job, Text* text, Workspace* space) noexcept nogil

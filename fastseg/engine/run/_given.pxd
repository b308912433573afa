from fastseg.engine._workspace cimport Workspace
from fastseg.engine.run._job cimport GIVEN, HYBRID, Job
from fastseg.engine.scan._text cimport Text


cdef inline int method_for(const Job* job, int own, const Text* text) noexcept nogil:
    """Under rules the gap model still runs, since the sizes and search mode need its scores."""
    cdef bint keeps_scores = job.ruled and own == HYBRID and job.tables.gaps.characters != NULL
    return GIVEN if text.given_ends.next and not keeps_scores else own


cdef void take_given(const Job* job, Text* text, Workspace* space) noexcept nogil

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef int propose_people(const Tables* tables, Workspace* space) except -1 nogil
cdef int propose_places(const Tables* tables, Workspace* space) except -1 nogil
cdef int name_kind(
    const Tables* tables, const Workspace* space, Py_ssize_t start, Py_ssize_t end, int least_odds,
) noexcept nogil

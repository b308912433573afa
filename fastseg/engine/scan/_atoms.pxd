from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._characters cimport Characters


cdef Py_ssize_t atom_start(
    const Characters* text, Py_ssize_t trigger, Py_ssize_t last_end, bint factoids,
) noexcept nogil
cdef Py_ssize_t scan_atom(
    const Characters* text, Py_ssize_t start, Py_ssize_t trigger, bint factoids, int* kind,
) noexcept nogil
cdef int find_atoms(Workspace* space, bint factoids, bint lanes) except -1 nogil
cdef void list_units(Workspace* space) noexcept nogil

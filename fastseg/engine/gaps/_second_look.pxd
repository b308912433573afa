from libc.stdint cimport int32_t, uint16_t

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef extern from "second_look.h":
    enum: INPUTS "FS_INPUTS"

ctypedef struct Doubt:  # a doubtful gap, as the network sees it
    uint16_t inputs[INPUTS]
    int32_t gap


cdef Doubt* list_doubts(const Tables* tables, Workspace* space, Py_ssize_t* count) except NULL nogil
cdef int look_again(const Tables* tables, Workspace* space) except -1 nogil

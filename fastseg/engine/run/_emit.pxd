from libc.stdint cimport uint8_t

from fastseg.engine._workspace cimport Vector, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.scan._text cimport Text


cdef class Buffer:
    cdef Vector vector


cdef inline bint drops_tokens(const Job* job) noexcept nogil:
    return job.drops_punctuation or job.has_stop_words


cdef list piece_strings(const Job* job, const Workspace* space)
cdef Py_ssize_t write_lines(
    Job* job, Workspace* space, const uint8_t* data, Py_ssize_t size, const uint8_t* separator,
    Py_ssize_t separator_size, Vector* output,
) except -2 nogil
cdef int write_row(Job* job, Workspace* space, Text* text, Vector* offsets, Vector* output) except -1 nogil

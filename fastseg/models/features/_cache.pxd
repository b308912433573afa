from libc.stdint cimport uint8_t, uint16_t, uint32_t

from fastseg.models.features._templates cimport Template, Templates, WeightTable


cdef enum:
    MOST_SINGLES = 5
    MOST_LABELS = 6


cdef class Scorer:
    cdef WeightTable table
    cdef Templates others
    cdef Template singles[MOST_SINGLES]
    cdef int single_count, width, columns, last_record
    cdef uint16_t[::1] record_of
    cdef float[::1] records

    cdef void meet(self, const uint32_t* symbols, Py_ssize_t length) noexcept
    cdef void gather(self, uint32_t symbol, float* record) noexcept nogil
    cdef void add(
        self, const uint32_t* columns, const uint8_t* stops, Py_ssize_t length, float* scores
    ) noexcept nogil

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fastseg.models.features._keymap cimport KeyMap, Slot, find


cdef enum:
    MOST_CELLS = 5
    MOST_TEMPLATES = 128


cdef struct Template:
    uint64_t seed
    int32_t size
    int32_t columns[MOST_CELLS]
    int32_t offsets[MOST_CELLS]


cdef struct Weight:
    uint32_t label
    float value


cdef class Templates:
    cdef Template items[MOST_TEMPLATES]
    cdef readonly int count
    cdef readonly int columns


cdef class WeightTable:
    cdef KeyMap rows  # a feature's key -> its first weight and their number
    cdef const unsigned char[::1] storage
    cdef const Weight* weights
    cdef readonly int labels


cdef inline void add_row(WeightTable table, const Slot* row, float* scores) noexcept nogil:
    cdef const Weight* weights = table.weights + row.first
    cdef uint32_t i
    for i in range(row.second):
        scores[weights[i].label] += weights[i].value


cdef inline bint add_weights(WeightTable table, uint64_t key, float* scores) noexcept nogil:
    """Add a feature's weights to `table.labels` scores. False if the table lacks the feature."""
    cdef const Slot* row = find(table.rows, key)
    if row:
        add_row(table, row, scores)
    return row != NULL


cdef void add_scores(
    WeightTable table, Templates templates, const uint32_t* columns, const uint8_t* stops, Py_ssize_t length,
    float* scores,
) noexcept nogil

"""Feature templates over columns of values, and the sparse weights of a log-linear model.

`columns` has a row for each kind of value (symbol, type...) and an entry in it for each position.
`stops` is 1 at the last position of a run; a template sees OUTSIDE beyond the ends of its run.
"""

from libc.math cimport isfinite
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from fastseg.models.features._keymap cimport KeyMap, Slot, expect, extend, find
from fastseg.native._portable cimport prefetch

import numpy as np

cdef uint32_t _OUTSIDE = 0x7FFFFFFF
OUTSIDE = _OUTSIDE

cdef enum:
    BATCH = 2 * MOST_TEMPLATES  # look-ups whose cache misses overlap


cdef inline void position_keys(
    Templates templates, const uint32_t* columns, Py_ssize_t length,
    Py_ssize_t position, Py_ssize_t start, Py_ssize_t end, uint64_t* keys,
) noexcept nogil:
    cdef const Template* item
    cdef Py_ssize_t at
    cdef uint64_t key
    cdef int index, cell
    for index in range(templates.count):
        item = &templates.items[index]
        key = item.seed
        for cell in range(item.size):
            at = position + item.offsets[cell]
            key = extend(key, columns[item.columns[cell] * length + at] if start <= at < end else _OUTSIDE)
        keys[index] = key


cdef inline Py_ssize_t run_end(const uint8_t* stops, Py_ssize_t start, Py_ssize_t length) noexcept nogil:
    while start < length - 1 and not stops[start]:
        start += 1
    return start + 1


cdef class Templates:
    """Each template is up to five (column, offset) cells. A key depends on the cells, not on the order
    of the templates."""

    def __cinit__(self, templates):
        cdef Template* item
        if len(templates) > MOST_TEMPLATES or any(len(cells) > MOST_CELLS for cells in templates):
            raise ValueError("too many templates or cells")
        for cells in templates:
            item = &self.items[self.count]
            item.seed = extend(0, 0xFFFFFFFFFFULL)  # no symbol, so that no string has a feature's key
            for column, offset in cells:
                if column < 0:
                    raise ValueError("a negative column")
                item.columns[item.size] = column
                item.offsets[item.size] = offset
                item.seed = extend(extend(item.seed, column), <uint32_t>item.offsets[item.size])
                item.size += 1
                self.columns = max(self.columns, column + 1)
            self.count += 1

    def keys(self, const uint32_t[:, ::1] columns, const uint8_t[::1] stops):
        """The key of each template at each position."""
        check_shapes(self, columns, stops)
        cdef Py_ssize_t i, start = 0, end = 0, length = stops.shape[0]
        result = np.empty((length, self.count), np.uint64)
        cdef uint64_t[:, ::1] keys = result
        with nogil:
            for i in range(length):
                if i == end:
                    start, end = i, run_end(&stops[0], i, length)
                position_keys(self, &columns[0, 0], length, i, start, end, &keys[i, 0])
        return result

    def key(self, int index, values):
        """The key of one template when its cells hold `values`."""
        if not 0 <= index < self.count or len(values) != self.items[index].size:
            raise ValueError("no such template")
        cdef uint64_t key = self.items[index].seed
        for value in values:
            key = extend(key, value)
        return key


cdef int check_shapes(
    Templates templates, const uint32_t[:, ::1] columns, const uint8_t[::1] stops
) except -1:
    if columns.shape[0] < templates.columns or columns.shape[1] != stops.shape[0]:
        raise ValueError("the columns do not fit the templates")
    return 0


cdef class WeightTable:
    def __cinit__(self, const unsigned char[::1] rows, const unsigned char[::1] weights, int labels):
        cdef uint64_t i, count = weights.shape[0] // sizeof(Weight)
        self.rows = KeyMap(rows)
        self.storage = weights
        self.weights = <const Weight*>&weights[0]
        self.labels = labels
        if not 0 < labels <= 0xFFFF:
            raise ValueError("a wrong number of labels")
        for i in range(self.rows.size):
            if <uint64_t>self.rows.slots[i].first + self.rows.slots[i].second > count:
                raise ValueError("a feature points outside the weights")
        for i in range(count):
            if self.weights[i].label >= <uint32_t>labels or not isfinite(self.weights[i].value):
                raise ValueError("a weight has no label or no value")

    def sum(self, const uint64_t[:, ::1] keys):
        """The score of each label for each row of feature keys."""
        result = np.zeros((keys.shape[0], self.labels), np.float32)
        cdef float[:, ::1] scores = result
        cdef Py_ssize_t i, j
        with nogil:
            for i in range(keys.shape[0]):
                for j in range(keys.shape[1]):
                    add_weights(self, keys[i, j], &scores[i, 0])
        return result

    def score(self, Templates templates not None, const uint32_t[:, ::1] columns, const uint8_t[::1] stops):
        """The same as sum(templates.keys(columns, stops)), faster and without holding the keys."""
        check_shapes(templates, columns, stops)
        result = np.zeros((stops.shape[0], self.labels), np.float32)
        cdef float[:, ::1] scores = result
        with nogil:
            add_scores(self, templates, &columns[0, 0], &stops[0], stops.shape[0], &scores[0, 0])
        return result


cdef void add_scores(
    WeightTable table, Templates templates, const uint32_t* columns, const uint8_t* stops, Py_ssize_t length,
    float* scores,
) noexcept nogil:
    cdef Py_ssize_t i, first = 0, last, start = 0, end = 0
    cdef uint64_t keys[BATCH]
    cdef const Slot* rows[BATCH]
    cdef int j, filled, width = templates.count
    while width and first < length:
        last = min(length, first + BATCH // width)
        filled = 0
        for i in range(first, last):
            if i == end:
                start, end = i, run_end(stops, i, length)
            position_keys(templates, columns, length, i, start, end, keys + filled)
            for j in range(filled, filled + width):
                expect(table.rows, keys[j])
            filled += width
        for j in range(filled):
            rows[j] = find(table.rows, keys[j])
            if rows[j]:
                prefetch(table.weights + rows[j].first)
        filled = 0
        for i in range(first, last):
            for j in range(filled, filled + width):
                if rows[j]:
                    add_row(table, rows[j], scores + i * table.labels)
            filled += width
        first = last

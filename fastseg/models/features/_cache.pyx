"""WeightTable.score for a segmenter's few labels, with fewer cache misses.

The weights that a character gives to itself and its neighbours lie far apart in a file's hash table.
A Scorer gathers them in one record for each character, when it first meets that character.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t
from libc.string cimport memset

from fastseg.models.features._keymap cimport extend
from fastseg.models.features._templates cimport Templates, WeightTable, add_scores, add_weights
from fastseg.native._portable cimport prefetch

import numpy as np

from fastseg.models.features._templates import OUTSIDE

cdef uint32_t _OUTSIDE = OUTSIDE

cdef enum:
    GATHERED = 0xFFFE  # a higher symbol is looked up each time
    BEYOND = 1  # the record of the places outside a run; 0 stands for none yet


cdef class Scorer:
    def __cinit__(self, WeightTable table not None, Templates templates not None):
        cdef int index
        if table.labels > MOST_LABELS:
            raise ValueError("too many labels")
        self.table, self.others, self.columns = table, Templates([]), max(templates.columns, 1)
        for index in range(templates.count):
            item = &templates.items[index]
            if item.size == 1 and item.columns[0] == 0 and self.single_count < MOST_SINGLES:
                self.singles[self.single_count] = item[0]
                self.single_count += 1
            else:
                self.others.items[self.others.count] = item[0]
                self.others.count += 1
        self.width = self.single_count * table.labels
        self.record_of = np.zeros(GATHERED, np.uint16)
        self.records = np.empty((BEYOND + 1 + GATHERED) * self.width + 1, np.float32)
        self.gather(_OUTSIDE, &self.records[BEYOND * self.width])
        self.last_record = BEYOND

    cdef void meet(self, const uint32_t* symbols, Py_ssize_t length) noexcept:
        """Comes before `add`. It changes no record, so other threads may be in `add`."""
        cdef Py_ssize_t i
        with cython.critical_section(self):
            for i in range(length):
                if symbols[i] < GATHERED and not self.record_of[symbols[i]]:
                    self.last_record += 1
                    self.gather(symbols[i], &self.records[self.last_record * self.width])
                    self.record_of[symbols[i]] = self.last_record

    cdef void gather(self, uint32_t symbol, float* record) noexcept nogil:
        cdef int index, labels = self.table.labels
        memset(record, 0, self.width * sizeof(float))
        for index in range(self.single_count):
            add_weights(self.table, extend(self.singles[index].seed, symbol), record + index * labels)

    cdef void add(
        self, const uint32_t* columns, const uint8_t* stops, Py_ssize_t length, float* scores
    ) noexcept nogil:
        cdef float rare[MOST_SINGLES * MOST_LABELS]
        cdef const float* record
        cdef const float* beyond = &self.records[BEYOND * self.width]
        cdef Py_ssize_t i, offset, start = 0, end = 0
        cdef int index, label, labels = self.table.labels
        add_scores(self.table, self.others, columns, stops, length, scores)
        for i in range(length):
            if i == end:
                start, end = i, i + 1
                while end < length and not stops[end - 1]:
                    end += 1
            if i + 4 < length and columns[i + 4] < GATHERED:
                record = &self.records[self.record_of[columns[i + 4]] * self.width]
                prefetch(record)
                prefetch(record + self.width)
            if columns[i] < GATHERED:
                record = &self.records[self.record_of[columns[i]] * self.width]
            else:
                self.gather(columns[i], rare)
                record = rare
            for index in range(self.single_count):
                offset = self.singles[index].offsets[0]
                if start <= i - offset < end:
                    for label in range(labels):
                        scores[(i - offset) * labels + label] += record[index * labels + label]
                if not start <= i + offset < end:
                    for label in range(labels):
                        scores[i * labels + label] += beyond[index * labels + label]

    def score(self, const uint32_t[:, ::1] columns, const uint8_t[::1] stops):
        """The score of each label at each position."""
        if columns.shape[0] < self.columns or columns.shape[1] != stops.shape[0]:
            raise ValueError("the columns do not fit the templates")
        result = np.zeros((stops.shape[0], self.table.labels), np.float32)
        cdef float[:, ::1] scores = result
        self.meet(&columns[0, 0], stops.shape[0])
        self.add(&columns[0, 0], &stops[0], stops.shape[0], &scores[0, 0])
        return result

"""Counts and neighbours of all the frequent substrings of a text, one length at a time.

The positions are kept sorted by the substring that starts there. Each step sorts every group by one more
symbol and drops the groups that have become rare, so the time is linear in the text for each length.
"""

from libc.math cimport log2
from libc.stdint cimport uint32_t

from fastseg.native._portable cimport prefetch

import numpy as np

cdef struct Substring:
    uint32_t start
    uint32_t count
    uint32_t left_variety
    uint32_t right_variety
    float left_entropy
    float right_entropy

SUBSTRING = np.dtype(
    [(name, np.uint32) for name in ("start", "count", "left_variety", "right_variety")]
    + [("left_entropy", np.float32), ("right_entropy", np.float32)]
)


cdef class SubstringCounter:
    """`text` holds small numbers, with 0 at both ends and between runs. No substring holds a 0, and each
    0 next to one counts as a neighbour of its own. The caller must leave `text` unchanged."""

    cdef const uint32_t[::1] text
    cdef uint32_t[::1] positions, sizes  # the groups' members, one group after another; the groups' sizes
    cdef uint32_t[::1] tally, seen
    cdef uint32_t minimum
    cdef Py_ssize_t length

    def __cinit__(self, const uint32_t[::1] text not None, uint32_t minimum):
        if not 0 < text.shape[0] <= 0xFFFFFFFFU or text[0] or text[text.shape[0] - 1]:
            raise ValueError("the text must begin and end with 0, and be shorter than 2**32")
        self.text = text
        self.minimum = max(minimum, 1)
        self.positions = np.arange(text.shape[0], dtype=np.uint32)
        self.sizes = np.array([text.shape[0]], np.uint32)
        self.tally = np.zeros(int(np.max(text)) + 1, np.uint32)
        self.seen = np.empty(self.tally.shape[0], np.uint32)

    cdef uint32_t count_neighbours(self, Py_ssize_t first, uint32_t size, Py_ssize_t offset) noexcept nogil:
        """Tally the symbols at `offset` from a group's members; return how many kinds are in `seen`."""
        cdef uint32_t symbol, kinds = 0
        cdef Py_ssize_t i
        for i in range(first, first + size):
            if i + 16 < self.positions.shape[0]:
                prefetch(&self.text[self.positions[i + 16]])
            symbol = self.text[self.positions[i] + offset]
            if not self.tally[symbol]:
                self.seen[kinds] = symbol
                kinds += 1
            self.tally[symbol] += 1
        return kinds

    cdef void describe(
        self, Py_ssize_t first, uint32_t size, Py_ssize_t offset, uint32_t* variety, float* entropy
    ) noexcept nogil:
        cdef uint32_t k, count, kinds = self.count_neighbours(first, size, offset)
        cdef double repeats = 0
        variety[0] = kinds + self.tally[0] - (self.tally[0] > 0)
        self.tally[0] = 0
        for k in range(kinds):
            count = self.tally[self.seen[k]]
            self.tally[self.seen[k]] = 0
            if count > 1:
                repeats += count * log2(count)
        entropy[0] = log2(size) - repeats / size if variety[0] > 1 else 0

    cdef refine(self):
        cdef uint32_t[::1] positions = np.empty(self.positions.shape[0], np.uint32)
        cdef uint32_t[::1] sizes = np.empty(self.positions.shape[0] // self.minimum, np.uint32)
        cdef Py_ssize_t group, i, first = 0, groups = 0
        cdef uint32_t k, kinds, symbol, count, kept = 0
        with nogil:
            for group in range(self.sizes.shape[0]):
                kinds = self.count_neighbours(first, self.sizes[group], self.length)
                # The tally becomes one more than where the symbol's next member goes, or 0 to drop it.
                for k in range(kinds):
                    symbol = self.seen[k]
                    count = self.tally[symbol]
                    self.tally[symbol] = 0
                    if symbol and count >= self.minimum:
                        self.tally[symbol] = kept + 1
                        sizes[groups] = count
                        groups += 1
                        kept += count
                for i in range(first, first + self.sizes[group]):
                    symbol = self.text[self.positions[i] + self.length]
                    if self.tally[symbol]:
                        positions[self.tally[symbol] - 1] = self.positions[i]
                        self.tally[symbol] += 1
                for k in range(kinds):
                    self.tally[self.seen[k]] = 0
                first += self.sizes[group]
        self.positions, self.sizes = positions[:kept], sizes[:groups]
        self.length += 1

    def next_length(self):
        """A SUBSTRING for each frequent string one symbol longer than last time. Entropy is in bits."""
        self.refine()
        result = np.empty(self.sizes.shape[0], SUBSTRING)
        cdef Substring[::1] rows = result
        cdef Substring* row
        cdef Py_ssize_t group, first = 0
        with nogil:
            for group in range(rows.shape[0]):
                row = &rows[group]
                row.start, row.count = self.positions[first], self.sizes[group]
                self.describe(first, row.count, -1, &row.left_variety, &row.left_entropy)
                self.describe(first, row.count, self.length, &row.right_variety, &row.right_entropy)
                first += row.count
        return result

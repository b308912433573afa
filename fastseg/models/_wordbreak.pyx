"""Huang et al.'s interval vectors, and the decision tree that classifies them."""

from libc.stdint cimport int32_t, uint8_t, uint32_t

from fastseg.models._keep_whole cimport clear_inner_cuts
from fastseg.models._units cimport Decoder, Units, scratch
from fastseg.models.features._keymap cimport KeyMap, Slot, extend, find
from fastseg.native._portable cimport prefetch

import numpy as np

cdef enum:
    LANES = 16  # walks down the tree whose cache misses overlap

cdef struct Node:
    int32_t feature  # negative in a leaf
    float threshold  # in a leaf, 1 for a word break and 0 for none
    int32_t below
    int32_t above

NODE = np.dtype([("feature", np.int32), ("threshold", np.float32), ("below", np.int32), ("above", np.int32)])


cdef void fill_vectors(
    const float[:, ::1] chances, const uint32_t* rows, const uint8_t* stops, Py_ssize_t length, float* vectors
) noexcept nogil:
    cdef Py_ssize_t i, at, place, row, start = 0, end = 0, span = chances.shape[1]
    for i in range(length):
        if i == end:
            start, end = i, i + 1
            while end < length and not stops[end - 1]:
                end += 1
        for place in range(span):
            at = i + 1 - span // 2 + place
            row = rows[at] if start <= at < end and rows[at] < chances.shape[0] else 0
            vectors[i * span + place] = chances[row, span - 1 - place]


def interval_vectors(const float[:, ::1] chances, const uint32_t[::1] rows, const uint8_t[::1] stops):
    """For the interval after each unit, what each unit of the window says of a word break there.

    Unit i has the row chances[rows[i]]: its chance of a break at each interval around it, from left to right.
    Row 0 is for what is unseen, which includes the places outside the run.
    """
    if rows.shape[0] != stops.shape[0] or not chances.shape[0]:
        raise ValueError("one row for each unit")
    result = np.empty((stops.shape[0], chances.shape[1]), np.float32)
    cdef float[:, ::1] vectors = result
    fill_vectors(chances, &rows[0], &stops[0], stops.shape[0], &vectors[0, 0])
    return result


cdef class Tree:
    cdef const Node[::1] nodes
    cdef int span

    def __cinit__(self, const Node[::1] nodes not None, int span):
        cdef Py_ssize_t i, count = nodes.shape[0]
        if not count:
            raise ValueError("the tree is empty")
        for i in range(count):
            # Children come after their parent, so every walk ends.
            if nodes[i].feature >= 0 and not (
                nodes[i].feature < span and i < nodes[i].below < count and i < nodes[i].above < count
            ):
                raise ValueError("the tree is not a tree")
        self.nodes, self.span = nodes, span

    cdef void walk(self, const float* vectors, Py_ssize_t count, uint8_t* breaks) noexcept nogil:
        cdef const Node* nodes = &self.nodes[0]
        cdef const Node* node
        cdef Py_ssize_t items[LANES]
        cdef int32_t places[LANES]
        cdef Py_ssize_t lane, lanes = min(count, <Py_ssize_t>LANES), following = lanes
        for lane in range(lanes):
            items[lane], places[lane] = lane, 0
        while lanes:
            for lane in range(lanes - 1, -1, -1):
                node = nodes + places[lane]
                if node.feature >= 0:
                    # Arithmetic, because a branch here would be mispredicted half of the time.
                    places[lane] = node.above + (node.below - node.above) * (
                        vectors[items[lane] * self.span + node.feature] <= node.threshold
                    )
                    prefetch(nodes + places[lane])
                    continue
                breaks[items[lane]] = node.threshold > 0
                if following < count:
                    items[lane], places[lane] = following, 0
                    following += 1
                else:
                    lanes -= 1
                    items[lane], places[lane] = items[lanes], places[lanes]

    def classify(self, const float[:, ::1] vectors):
        if vectors.shape[1] != self.span:
            raise ValueError("the vectors do not fit the tree")
        result = np.empty(vectors.shape[0], np.uint8)
        cdef uint8_t[::1] breaks = result
        self.walk(&vectors[0, 0], vectors.shape[0], &breaks[0])
        return result


cdef class WordbreakDecoder(Decoder):
    cdef KeyMap row_of
    cdef const float[:, ::1] chances
    cdef Tree tree

    def __cinit__(
        self, reader, factoids, KeyMap row_of not None, const float[:, ::1] chances not None,
        Tree tree not None,
    ):
        if not chances.shape[0] or chances.shape[1] != tree.span:
            raise ValueError("it has no interval vectors for its tree")
        self.row_of, self.chances, self.tree = row_of, chances, tree

    cdef int label(self, str text, const Units* units, uint8_t* cuts) except -1:
        cdef list owner = []
        cdef Py_ssize_t i, length = units.length
        cdef uint32_t* rows = <uint32_t*>scratch(owner, 4 * length)
        cdef float* vectors = <float*>scratch(owner, 4 * self.tree.span * length)
        cdef const Slot* slot
        with nogil:
            for i in range(length):
                slot = find(self.row_of, extend(0, units.symbols[i]))
                rows[i] = slot.first if slot else 0
            fill_vectors(self.chances, rows, units.stops, length, vectors)
            self.tree.walk(vectors, length, cuts)
            for i in range(length):
                cuts[i] |= units.stops[i]
        clear_inner_cuts(text, units.starts, length, cuts, self.factoids)
        return 0

"""Huang et al.'s interval vectors, and the decision tree that classifies them."""

from libc.stdint cimport int32_t, uint8_t, uint32_t

import numpy as np

cdef struct Node:
    int32_t feature  # negative in a leaf
    float threshold  # in a leaf, 1 for a word break and 0 for none
    int32_t below
    int32_t above

NODE = np.dtype([("feature", np.int32), ("threshold", np.float32), ("below", np.int32), ("above", np.int32)])


def interval_vectors(const float[:, ::1] chances, const uint32_t[::1] rows, const uint8_t[::1] stops):
    """For the interval after each unit, what each unit of the window says of a word break there.

    Unit i has the row chances[rows[i]]: its chance of a break at each interval around it, from left to right.
    Row 0 is for what is unseen, which includes the places outside the run.
    """
    cdef Py_ssize_t i, at, start = 0, end = 0, length = stops.shape[0], span = chances.shape[1]
    if rows.shape[0] != length or not chances.shape[0]:
        raise ValueError("one row for each unit")
    result = np.empty((length, span), np.float32)
    cdef float[:, ::1] vectors = result
    cdef Py_ssize_t place, row
    with nogil:
        for i in range(length):
            if i == end:
                start, end = i, i + 1
                while end < length and not stops[end - 1]:
                    end += 1
            for place in range(span):
                at = i + 1 - span // 2 + place
                row = rows[at] if start <= at < end and rows[at] < chances.shape[0] else 0
                vectors[i, place] = chances[row, span - 1 - place]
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

    def classify(self, const float[:, ::1] vectors):
        if vectors.shape[1] != self.span:
            raise ValueError("the vectors do not fit the tree")
        result = np.empty(vectors.shape[0], np.uint8)
        cdef uint8_t[::1] breaks = result
        cdef const Node* node
        cdef Py_ssize_t i
        cdef bint is_below
        with nogil:
            for i in range(vectors.shape[0]):
                node = &self.nodes[0]
                while node.feature >= 0:
                    is_below = vectors[i, node.feature] <= node.threshold
                    node = &self.nodes[node.below if is_below else node.above]
                breaks[i] = node.threshold > 0
        return result

"""Viterbi search with rules: exact, for the best path or the best few.

A state is the language model's history, the rules that accept the last edge as their left neighbour, and the
rules that matched the last edge and wait for their right one. With few rules in play, most states coincide.
"""
from collections import namedtuple
from operator import attrgetter

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint64_t

from fastseg.native._hashing cimport scramble
from fastseg.rules._arcs cimport Arc, Effect

FORBIDDEN = -float(1 << 24)  # finite, so that a text with no other cut still has one
Path = namedtuple("Path", ["score", "arcs"])
# Between equal scores the longer last word wins, as in the kernels.
cdef object rank = attrgetter("score", "length")


@cython.trashcan(True)  # a path is a chain as long as its text
cdef class Node:
    cdef readonly double score
    cdef readonly Py_ssize_t length  # of the last edge
    cdef uint64_t cut  # a hash of the token ends
    cdef Arc arc
    cdef Node parent
    cdef object earlier, previous
    cdef tuple accepted, waiting

    cdef bint shares_state(self, Node other) except -1:
        return (
            same(self.waiting, other.waiting) and same(self.accepted, other.accepted)
            and same(self.previous, other.previous) and same(self.earlier, other.earlier)
        )


cdef inline bint same(first, second) except -1:
    return first is second or first == second


cdef class Search:
    cdef int order
    cdef object transition

    def __init__(self, source):
        self.order, self.transition = source.order, source.transition

    def best(self, list left, list arcs, list right, Py_ssize_t count=1):
        """Up to `count` different cuts, best first. The scores take in the settled edges on each side."""
        cdef Arc arc
        cdef Node node = Node.__new__(Node)
        cdef Py_ssize_t place, first = (<Arc?>left[len(left) - 1]).end, last = (<Arc?>right[0]).start
        cdef list nodes = [node], starting = [[] for _ in range(first, last)]
        cdef list reached = [[] for _ in range(first, last + 1)]
        node.waiting = ()
        for arc in arcs:
            if first <= arc.start < arc.end <= last:
                (<list>starting[arc.start - first]).append(arc)
        for arc in left:
            nodes = self.extend(nodes, arc, [], count)
        reached[0] = nodes
        for place in range(last - first):
            nodes, reached[place] = fittest(reached[place], count), None
            for arc in <list>starting[place]:
                self.extend(nodes, arc, reached[arc.end - first], count)
        nodes = fittest(reached[last - first], count)
        for arc in right:
            nodes = self.extend(nodes, arc, [], count)
        paths = {}
        for node in sorted(nodes, key=rank, reverse=True) if len(nodes) > 1 else nodes:
            if len(paths) < count and node.cut not in paths:
                path = trace(node)
                paths[node.cut] = Path(node.score, path[len(left):len(path) - len(right)])
        return list(paths.values())

    @staticmethod
    def applying(list path):
        """For each edge of a path, the rules that apply to it."""
        cdef Py_ssize_t index, last = len(path) - 1
        cdef Effect rule
        cdef list found = [()] * len(path)
        for index in range(len(path)):
            for rule in (<Arc?>path[index]).targets:
                if rule.needs_previous and not (index and rule in (<Arc?>path[index - 1]).as_previous):
                    continue
                if not rule.needs_next or (index < last and rule in (<Arc?>path[index + 1]).as_next):
                    found[index] += (rule,)
        return found

    def transitions(self, list path):
        """For each edge of a path, what the language model adds to its own score."""
        cdef Node node = Node.__new__(Node)
        return [self.follow(node, arc) for arc in path]

    cdef double follow(self, Node node, Arc arc) except? -1:
        """Move the node's history past the edge."""
        cdef double score = 0
        for state in arc.states if self.order else ():
            score += self.transition(node.earlier, node.previous, state)
            node.earlier, node.previous = node.previous if self.order == 3 else None, state
        return score

    cdef Node step(self, Node before, Arc arc):
        """The state after the edge, with the gain as its score. None if the edge cannot stand here."""
        cdef Node node = Node.__new__(Node)
        cdef Effect rule
        node.earlier, node.previous, node.waiting = before.earlier, before.previous, ()
        node.accepted, node.score = arc.as_previous, arc.score + self.follow(node, arc)
        for rule in before.waiting:
            if rule in arc.as_next:
                node.score += rule.amount
            elif rule.adds:
                return None
        for rule in arc.targets:
            # If the very first edge was added, it had its left neighbour.
            is_accepted = rule.adds if before.accepted is None else rule in before.accepted
            if rule.needs_previous and not is_accepted:
                if rule.adds:
                    return None
            elif rule.needs_next:
                node.waiting += (rule,)
            else:
                node.score += rule.amount
        return node

    cdef list extend(self, list nodes, Arc arc, list into, Py_ssize_t count):
        cdef Node before, node, rival
        cdef Py_ssize_t index
        for before in nodes:
            node = self.step(before, arc)
            if node is None:
                continue
            node.score += before.score
            node.arc, node.parent, node.length, node.cut = arc, before, arc.end - arc.start, before.cut
            if arc.merged:  # the same path as the two characters apart, which the method never gives
                node.cut = hashed(node.cut, arc.start + 1)
            node.cut = hashed(node.cut, arc.end)
            for index in range(len(into) if count == 1 else 0):
                rival = <Node>into[index]
                if node.shares_state(rival):
                    if node.score > rival.score or (node.score == rival.score and node.length > rival.length):
                        into[index] = node
                    break
            else:
                into.append(node)
        return into


cdef inline uint64_t hashed(uint64_t cut, Py_ssize_t end) noexcept:
    return scramble((cut >> 32 | cut << 32) + end + 1)


cdef list fittest(list nodes, Py_ssize_t count):
    """For each state, the best node of each of its `count` best cuts."""
    if count == 1:
        return nodes
    PyErr_CheckSignals()
    cdef Node node
    cdef dict by_cut, states = {}
    for node in sorted(nodes, key=rank, reverse=True):
        by_cut = states.setdefault((node.earlier, node.previous, node.accepted, node.waiting), {})
        if len(by_cut) < count:
            by_cut.setdefault(node.cut, node)
    return [node for by_cut in states.values() for node in by_cut.values()]


cdef list trace(Node node):
    cdef list arcs = []
    while node.arc is not None:
        arcs.append(node.arc)
        node = node.parent
    arcs.reverse()
    return arcs

"""Weighted PageRank on a graph without directions, as TextRank uses it (Mihalcea and Tarau, 2004)."""
from libc.stdlib cimport calloc, free

from fastseg.engine._workspace cimport push, room
from fastseg.engine.output._buffer cimport Buffer


cdef enum:
    SWEEPS = 10

ctypedef struct Node:
    double degree
    Py_ssize_t end  # of its inflows

ctypedef struct Inflow:
    double share  # of the source's rank
    Py_ssize_t source


cdef void sweep(
    double* ranks, Py_ssize_t size, const Node* nodes, const Inflow* inflows, double damping,
) noexcept nogil:
    cdef Py_ssize_t node, at = 0
    cdef double total
    for node in range(size):
        total = 0
        while at < nodes[node].end:
            total += inflows[at].share * ranks[inflows[at].source]
            at += 1
        ranks[node] = 1 - damping + damping * total


cdef inline void add_inflow(
    Node* nodes, Inflow* inflows, int32_t to, int32_t source, double weight,
) noexcept nogil:
    inflows[nodes[to].end] = Inflow(weight / nodes[source].degree if nodes[source].degree else 0, source)
    nodes[to].end += 1


cdef int page_rank(
    double* ranks, Py_ssize_t size, const Link* links, const double* weights, Py_ssize_t count,
    double damping,
) except -1 nogil:
    """The best node gets 1. With no `weights`, each is 1. The order and the scaling give jieba's numbers."""
    cdef Node* nodes = <Node*>calloc(size * sizeof(Node) + 2 * count * sizeof(Inflow) + 1, 1)
    if not nodes:
        raise MemoryError
    cdef Inflow* inflows = <Inflow*>(nodes + size)
    cdef Py_ssize_t index, total = 0
    cdef double weight, floor = 1e300, top = -1e300
    for index in range(count):
        weight = weights[index] if weights else 1
        nodes[links[index].first].degree += weight
        nodes[links[index].second].degree += weight
        nodes[links[index].first].end += 1
        nodes[links[index].second].end += 1
    for index in range(size):
        nodes[index].end, total = total, total + nodes[index].end
        ranks[index] = 1.0 / size
    for index in range(count):
        weight = weights[index] if weights else 1
        add_inflow(nodes, inflows, links[index].first, links[index].second, weight)
        add_inflow(nodes, inflows, links[index].second, links[index].first, weight)
    for _ in range(SWEEPS):
        sweep(ranks, size, nodes, inflows, damping)
    free(nodes)
    for index in range(size):
        floor, top = min(floor, ranks[index] / 10), max(top, ranks[index])
    for index in range(size):
        ranks[index] = (ranks[index] - floor) / (top - floor)
    return 0


def ranks_of(Py_ssize_t size, links, double damping):
    """`links` are (node, node, weight), for nodes from 0 to `size` - 1."""
    cdef Buffer pairs = Buffer(), weights = Buffer(), memory = Buffer()
    cdef Link link
    cdef double weight
    for link.first, link.second, weight in links:
        if not (0 <= link.first < size and 0 <= link.second < size):
            raise ValueError("a link names a node that is not there")
        (<Link*>push(&pairs.vector, sizeof(Link)))[0] = link
        (<double*>push(&weights.vector, sizeof(double)))[0] = weight
    cdef double* ranks = <double*>room(&memory.vector, size, sizeof(double))
    page_rank(
        ranks, size, <Link*>pairs.vector.items, <double*>weights.vector.items, pairs.vector.size, damping
    )
    return [ranks[node] for node in range(size)]

from libc.stdint cimport int32_t, uint8_t, uint32_t

from fastseg.engine._workspace cimport Edge, Workspace, push
from fastseg.lexicon._tables cimport Tables


cdef inline Edge* edge_at(const Workspace* space, Py_ssize_t index) noexcept nogil:
    return <Edge*>space.edges.items + index


cdef inline Edge* add_edge(
    Workspace* space, Py_ssize_t start, Py_ssize_t end, uint32_t word, int32_t bonus, uint8_t kind,
    uint8_t word_class,
) except NULL nogil:
    cdef Edge* edge = <Edge*>push(&space.edges, sizeof(Edge))
    edge[0] = Edge(start, end, space.last_edges[end], word, word, bonus, kind, word_class, 0)
    space.last_edges[end] = space.edges.size - 1
    return edge


cdef inline Edge* find_edge(const Workspace* space, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    cdef int32_t index = space.last_edges[end]
    while index >= 0 and edge_at(space, index).start != start:
        index = edge_at(space, index).sibling
    return edge_at(space, index) if index >= 0 else NULL


cdef int start_lattice(const Tables* tables, Workspace* space) except -1 nogil
cdef int list_words(const Tables* tables, Workspace* space) except -1 nogil
cdef int build_lattice(const Tables* tables, Workspace* space) except -1 nogil
cdef void keep_matched_paths(Workspace* space) noexcept nogil

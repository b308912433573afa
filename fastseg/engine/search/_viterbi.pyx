"""Exact search of the lattice for its best path. Up to order 2, the best way to each edge is enough.

Nearly every edge follows one edge or two. So each gets exactly two, the same twice if need be, and the
search runs without a branch to mispredict. Any more take a slower loop.
"""
from libc.stdint cimport int32_t, int64_t, uint64_t

from fastseg.engine._workspace cimport Edge, room, trace_back
from fastseg.engine.search._lattice cimport edge_at
from fastseg.engine.search._nbest cimport best_paths, follow_path
from fastseg.engine.search._ngrams cimport ngram_key, ngram_slot, ranked, step_score
from fastseg.native._hashing cimport HashTable
from fastseg.native._portable cimport prefetch, unlikely
from fastseg.native._records cimport CLASS_COUNT, Ngram, Unigram


ctypedef struct Node:  # one cache line for each edge
    int64_t rank  # of the best path that ends with it, as `ranked` makes it
    uint64_t history  # `ngram_key` with word 0
    const int32_t* transitions  # from its class
    const Node* before[2]  # after the search, the first is the best
    const Ngram* bigrams[2]
    int32_t backoff
    int32_t third  # the index of a third edge before it, or -1

cdef int32_t NO_TRANSITIONS[CLASS_COUNT * CLASS_COUNT]
cdef Ngram NO_BIGRAM


cdef const int32_t* order_by_end(Workspace* space, Py_ssize_t* count) except NULL nogil:
    space.edge_order.size = 0
    cdef int32_t* order = <int32_t*>room(&space.edge_order, space.edges.size + 2, 4)
    cdef const Edge* edges = edge_at(space, 0)
    cdef const int32_t* last_edges = space.last_edges
    cdef Py_ssize_t end, index, listed = 0
    for end in range(1, space.length + 2):
        index = last_edges[end]
        if unlikely(index < 0):
            continue
        order[listed] = index
        index = order[listed + 1] = edges[index].sibling
        listed += 1 + (index >= 0)
        index = edges[max(index, 0)].sibling  # edge 0 has none
        while unlikely(index >= 0):
            order[listed] = index
            listed += 1
            index = edges[index].sibling
    count[0] = listed
    return order


cdef inline void describe(const Scorer* scorer, Node* node, const Edge* edge) noexcept nogil:
    node.history = ngram_key(edge.context, 0)
    node.transitions = scorer.transitions + CLASS_COUNT * edge.word_class
    node.backoff = scorer.tables.unigrams[edge.context].backoff if scorer.order == 2 else 0


cdef void link_nodes(
    Scorer scorer, const Workspace* space, Node* nodes, const int32_t* order, Py_ssize_t count,
) noexcept nogil:
    """Find the edges before each edge."""
    cdef const Edge* edges = edge_at(space, 0)
    cdef const int32_t* last_edges = space.last_edges
    cdef const Edge* edge
    cdef Node* node
    cdef Py_ssize_t rank, first, second
    if not scorer.transitions:
        scorer.transitions = NO_TRANSITIONS
    describe(&scorer, nodes, edges)
    for rank in range(count):
        edge, node = edges + order[rank], nodes + order[rank]
        describe(&scorer, node, edge)
        first = last_edges[edge.start]
        second = edges[first].sibling
        second += (first + 1) & (second >> 63)
        node.before[0], node.before[1] = nodes + first, nodes + second
        node.third = edges[second].sibling
        node.bigrams[0] = node.bigrams[1] = &NO_BIGRAM


cdef void prefetch_bigrams(
    HashTable table, const Edge* edges, Node* nodes, const int32_t* order, Py_ssize_t count,
) noexcept nogil:
    """A short loop of its own keeps more misses in flight."""
    cdef Node* node
    cdef Py_ssize_t rank
    cdef uint64_t word
    for rank in range(count):
        node, word = nodes + order[rank], edges[order[rank]].word
        node.bigrams[0] = ngram_slot(&table, node.before[0].history | word)
        node.bigrams[1] = ngram_slot(&table, node.before[1].history | word)
        prefetch(node.bigrams[0])
        prefetch(node.bigrams[1])
        if unlikely(node.third >= 0):
            prefetch(ngram_slot(&table, nodes[node.third].history | word))


cdef inline int64_t rank_after(const Node* node, int way, const Edge* edge, int64_t unigram) noexcept nogil:
    cdef const Node* before = node.before[way]
    cdef int64_t score = unigram + before.backoff
    cdef const Ngram* bigram = node.bigrams[way]
    score ^= (score ^ bigram.score) & -<int64_t>(bigram.key == before.history | edge.word)
    return before.rank + 256 * (score + before.transitions[edge.word_class])


cdef void search(
    const Scorer* scorer, const Workspace* space, Node* nodes, const int32_t* order, Py_ssize_t count,
) noexcept nogil:
    cdef const Edge* edges = edge_at(space, 0)
    cdef const Unigram* unigrams = scorer.tables.unigrams
    cdef const Edge* edge
    cdef Node* node
    cdef Py_ssize_t rank, other
    cdef int64_t best, second
    nodes.rank = 0
    for rank in range(count):
        edge, node = edges + order[rank], nodes + order[rank]
        best = rank_after(node, 0, edge, unigrams[edge.word].score)
        second = rank_after(node, 1, edge, unigrams[edge.word].score)
        node.before[0] = node.before[second > best]
        best = max(best, second)
        other = node.third
        while unlikely(other >= 0):
            second = nodes[other].rank + 256 * (step_score(scorer, NULL, edges + other, edge) - edge.bonus)
            if second > best:
                best, node.before[0] = second, nodes + other
            other = edges[other].sibling
        node.rank = ranked((best >> 8) + edge.bonus, edge)


cdef int best_path(const Scorer* scorer, Workspace* space) except -1 nogil:
    if scorer.order == 3:
        follow_path(space, best_paths(scorer, space, 1))
        return 0
    cdef Py_ssize_t count
    cdef const int32_t* order = order_by_end(space, &count)
    cdef const Edge* edge
    space.nodes.size = 0
    cdef Node* nodes = <Node*>room(&space.nodes, space.edges.size, sizeof(Node))
    link_nodes(scorer[0], space, nodes, order, count)
    if scorer.order == 2:
        prefetch_bigrams(scorer.tables.bigrams, edge_at(space, 0), nodes, order, count)
    search(scorer, space, nodes, order, count)
    cdef const Node* node = nodes[1].before[0]
    while node != nodes:
        edge = edge_at(space, node - nodes)
        space.search.steps[edge.end] = edge.end - edge.start
        node = node.before[0]
    trace_back(space)
    return 0

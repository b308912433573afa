"""Exact search of the lattice for its best path.

Up to order 2, lone characters are not searched. A running sum scores the path of nothing but them, and any
stretch of it is a difference of two sums. The nodes are the other edges, a third of all. The best way to a
node comes from a node that ends where it starts, or by lone characters from whichever earlier node leads
that sum by most.

Every token scores its unigram and its backoff. An arc from one token to the next adds the transition of
their classes, and what their bigram gains over backing off, if there is one.
"""
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

from fastseg.engine._workspace cimport Atom, Edge, room
from fastseg.engine.paths._lattice cimport build_lattice, edge_at, keep_matched_paths, list_words
from fastseg.engine.paths._nbest cimport best_paths, follow_path
from fastseg.engine.paths._ngrams cimport ngram_key, ngram_slot
from fastseg.lexicon._shortcuts cimport BigramFilter, LoneCharacter, block_for, may_hold
from fastseg.lexicon._tables cimport Tables
from fastseg.native._hashing cimport HashTable, scramble
from fastseg.native._portable cimport lowest_bit, prefetch, unlikely
from fastseg.native._records cimport CLASS_COUNT, Ngram, Unigram


cdef enum:
    RUN_AT_ONCE = 8

# The arcs of a node.
cdef enum:
    FROM_CHARACTER
    FROM_NODE  # the longest that ends where it starts
    TO_CHARACTER
    NODE_ARCS

ctypedef struct Arc:
    int64_t score
    uint64_t key  # of its bigram

ctypedef struct Place:  # the gap before a character
    int64_t sum  # of the lone characters before it
    const LoneCharacter* following

ctypedef struct Node:
    int64_t score  # its own, and after the search that of the best path through it
    int64_t best_lead  # over the running sum, among the nodes up to this one
    int32_t leader  # the node that has it
    int32_t parent  # the node before it on its best path
    const Edge* edge

ctypedef struct Probe:  # a bigram that the filter let through
    Arc* arc
    const Ngram* slot

ctypedef struct Search:
    const Tables* tables
    const int32_t* transitions
    BigramFilter filter
    Place* places  # from -1 to the length + 1
    int32_t* first_nodes  # of those that end at each place or later
    Node* nodes  # by end, then by length; the first is a dummy and the second leads into the piece
    Py_ssize_t node_count
    Arc* lone_arcs  # between the two characters around each place
    Arc* node_arcs  # they follow those

cdef int32_t NO_TRANSITIONS[CLASS_COUNT * CLASS_COUNT]
cdef int64_t NEVER = -(1LL << 61)
cdef int64_t FORBIDDEN = -(1LL << 40)  # worse than any token, and a whole piece of it is short of NEVER


cdef inline Arc arc_between(
    const Search* search, uint32_t context, size_t first_class, uint32_t word, size_t second_class,
) noexcept nogil:
    cdef uint64_t key = ngram_key(context, word)
    prefetch(block_for(search.filter, key))
    return Arc(search.transitions[CLASS_COUNT * first_class + second_class], key)


cdef inline int64_t gain(const Unigram* unigrams, const Ngram* slot, uint64_t key) noexcept nogil:
    cdef int64_t backed_off = <int64_t>unigrams[(key >> 32) - 1].backoff + unigrams[<uint32_t>key].score
    return (slot.score - backed_off) & -<int64_t>(slot.key == key)


cdef void link_characters(Search search, const Workspace* space) noexcept nogil:
    cdef const LoneCharacter* characters = search.tables.shortcuts.characters
    cdef const uint16_t* symbols = space.symbols
    cdef const LoneCharacter* before = characters + (symbols - 1)[0]
    cdef const LoneCharacter* after
    cdef Py_ssize_t position
    (search.places - 1).following = before
    for position in range(space.length + 2):
        after = characters + symbols[position]
        search.places[position] = Place(after.score, after)
        search.lone_arcs[position] = arc_between(
            &search, before.word, before.word_class, after.word, after.word_class
        )
        before = after


cdef void forbid_characters(Place* places, const Workspace* space, bint matched_only) noexcept nogil:
    """An atom has a node of its own. No node ends inside it, so forbidding its first character is enough."""
    cdef const Atom* atoms = <const Atom*>space.atoms.items
    cdef Py_ssize_t index
    for index in range(space.atoms.size):
        places[atoms[index].start].sum = FORBIDDEN
    for index in range(space.length if matched_only else 0):
        if index not in (space.search.forward_starts[index + 1], space.search.backward_starts[index + 1]):
            places[index].sum = FORBIDDEN


cdef Py_ssize_t list_nodes(Search search, const Workspace* space) noexcept nogil:
    cdef const Edge* edges = edge_at(space, 0)
    cdef const int32_t* last_edges = space.last_edges
    cdef Node* nodes = search.nodes
    cdef Py_ssize_t end, index, first, rank, count = 1
    for end in range(space.length + 2):
        index = last_edges[end]
        search.first_nodes[end] = first = count
        count += index >= 0
        index &= ~(index >> 63)  # without a branch, since half the places have none; edge 0 has no sibling
        nodes[first].edge = edges + index
        while unlikely(edges[index].sibling >= 0):
            index, rank = edges[index].sibling, count
            while rank > first and nodes[rank - 1].edge.start <= edges[index].start:
                nodes[rank].edge = nodes[rank - 1].edge
                rank -= 1
            nodes[rank].edge = edges + index
            count += 1
    return count


cdef void link_nodes(Search search) noexcept nogil:
    cdef const Unigram* unigrams = search.tables.unigrams
    cdef int32_t has_backoffs = -(search.tables.order == 2)
    cdef const LoneCharacter* lone
    cdef const Edge* edge
    cdef const Edge* before
    cdef Arc* arcs = search.node_arcs
    cdef Py_ssize_t index, start
    cdef int64_t touches
    for index in range(1, search.node_count):
        edge = search.nodes[index].edge
        start = max(edge.start, 0)  # the first edge starts at -1, and nothing reads its arcs in
        lone = search.places[start - 1].following
        arcs[FROM_CHARACTER] = arc_between(&search, lone.word, lone.word_class, edge.word, edge.word_class)
        before = search.nodes[search.first_nodes[start + 1] - 1].edge
        touches = -<int64_t>(before.end == start)
        arcs[FROM_NODE] = arc_between(
            &search, before.context & touches, before.word_class, edge.word & touches, edge.word_class
        )
        arcs[FROM_NODE].score += NEVER & ~touches
        lone = search.places[edge.end].following
        arcs[TO_CHARACTER] = arc_between(&search, edge.context, edge.word_class, lone.word, lone.word_class)
        search.nodes[index].score = (
            <int64_t>edge.bonus + unigrams[edge.word].score + (unigrams[edge.context].backoff & has_backoffs)
        )
        arcs += NODE_ARCS


cdef void add_gains(const Tables* tables, Arc* arcs, Py_ssize_t count, Probe* probes) noexcept nogil:
    """The filter's answers gather in a register: if they moved a pointer, each miss would stall the next."""
    cdef BigramFilter filter = tables.shortcuts.filter
    cdef HashTable table = tables.bigrams
    cdef Probe* end = probes
    cdef Py_ssize_t block, index
    cdef uint64_t passed
    for block in range(0, count, 64):
        passed = 0
        for index in range(min(block + 64, count) - 1, block - 1, -1):
            passed = 2 * passed + may_hold(filter, arcs[index].key)
        while passed:
            end.arc = arcs + block + lowest_bit(passed)
            prefetch(table.seeds + (scramble(end.arc.key) >> table.shift))
            end += 1
            passed &= passed - 1
    for index in range(end - probes):
        probes[index].slot = ngram_slot(&table, probes[index].arc.key)
        prefetch(probes[index].slot)
    while probes < end:
        probes.arc.score += gain(tables.unigrams, probes.slot, probes.arc.key)
        probes += 1


cdef void sum_characters(Search search, Py_ssize_t count) noexcept nogil:
    cdef int64_t score, total = 0
    cdef Py_ssize_t position
    for position in range(count):
        score = search.places[position].sum + search.lone_arcs[position].score
        search.places[position].sum = total
        total += score


cdef int64_t rare_arc(const Search* search, const Edge* before, const Edge* edge) noexcept nogil:
    cdef const Tables* tables = search.tables
    cdef Arc arc = arc_between(search, before.context, before.word_class, edge.word, edge.word_class)
    if tables.order == 2 and may_hold(tables.shortcuts.filter, arc.key):
        return arc.score + gain(tables.unigrams, ngram_slot(&tables.bigrams, arc.key), arc.key)
    return arc.score


cdef void choose_parents(Search search) noexcept nogil:
    """Between equal scores the longer last word wins, as in backward matching: hence each > and >=."""
    cdef Node* nodes = search.nodes
    cdef const Arc* arcs = search.node_arcs
    cdef Node* node
    cdef Py_ssize_t index, other, first, parent, start, end, leader = 1
    cdef int64_t best, score, best_lead = arcs[TO_CHARACTER].score - search.lone_arcs[0].score
    nodes[0].best_lead, nodes[0].leader = NEVER, 1
    nodes[1].score, nodes[1].best_lead, nodes[1].leader = 0, best_lead, 1
    for index in range(2, search.node_count):
        node, arcs = nodes + index, arcs + NODE_ARCS
        start, end = node.edge.start, node.edge.end
        first, parent = search.first_nodes[start], search.first_nodes[start + 1] - 1
        best, other = nodes[parent].score + arcs[FROM_NODE].score, parent
        while unlikely(other > first):
            other -= 1
            score = nodes[other].score + rare_arc(&search, nodes[other].edge, node.edge)
            if score > best:
                best, parent = score, other
        score = nodes[first - 1].best_lead + search.places[start].sum + arcs[FROM_CHARACTER].score
        node.parent = parent ^ ((parent ^ nodes[first - 1].leader) & -<Py_ssize_t>(score > best))
        node.score += max(best, score)
        score = node.score + arcs[TO_CHARACTER].score - search.places[end].sum - search.lone_arcs[end].score
        leader ^= (leader ^ index) & -<Py_ssize_t>(score >= best_lead)
        best_lead = max(best_lead, score)
        node.best_lead, node.leader = best_lead, leader


cdef void follow_parents(const Search* search, Workspace* space) noexcept nogil:
    """Write `ends` from right to left: each node's start, and the lone characters' ends before it."""
    cdef int32_t* last = space.end_storage + space.length + 1
    cdef int32_t* ends = last
    cdef const Node* node = search.nodes + search.node_count - 1
    cdef int32_t start, count, index
    while node > search.nodes + 1:
        start = node.edge.start
        node = search.nodes + node.parent
        count = start - node.edge.end + 1
        for index in range(RUN_AT_ONCE):  # too many do no harm, and a loop of the true length mispredicts
            (ends - RUN_AT_ONCE)[index] = start + 1 - RUN_AT_ONCE + index
        for index in range(RUN_AT_ONCE, count):
            (ends - 1 - index)[0] = start - index
        ends -= count
    space.ends, space.token_count = ends + 1, last - ends - 1


cdef int best_path(const Scorer* scorer, Workspace* space, bint matched_only) except -1 nogil:
    """With `matched_only`, it takes only tokens of the forward or the backward match."""
    cdef const Tables* tables = scorer.tables
    if scorer.order == 3:
        build_lattice(tables, space)
    else:
        list_words(tables, space)
    if matched_only:
        keep_matched_paths(space)
    if scorer.order == 3:
        follow_path(space, best_paths(scorer, space, 1))
        return 0
    cdef Search search
    cdef Py_ssize_t places = space.length + 2, most_arcs = places + NODE_ARCS * space.edges.size
    space.nodes.size = 0
    search.places = <Place*>room(
        &space.nodes,
        (places + 1) * sizeof(Place) + (space.edges.size + 2) * sizeof(Node)
        + most_arcs * (sizeof(Arc) + sizeof(Probe)),
        1,
    ) + 1
    search.nodes = <Node*>(search.places + places)
    search.lone_arcs = <Arc*>(search.nodes + space.edges.size + 2)
    search.node_arcs = search.lone_arcs + places
    search.tables, search.filter, search.first_nodes = tables, tables.shortcuts.filter, space.search.steps
    search.transitions = scorer.transitions if scorer.transitions else <const int32_t*>NO_TRANSITIONS
    link_characters(search, space)
    forbid_characters(search.places, space, matched_only)
    search.node_count = list_nodes(search, space)
    link_nodes(search)
    if scorer.order == 2:
        add_gains(
            tables, search.lone_arcs, places + NODE_ARCS * (search.node_count - 1),
            <Probe*>(search.lone_arcs + most_arcs),
        )
    sum_characters(search, places)
    choose_parents(search)
    follow_parents(&search, space)
    return 0

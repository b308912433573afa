"""The edge model: word and character features score one lattice.

A token of one character scores its cell's `single`. A longer one scores `begin` of its first cell, `end` of
its last, and its edge's weight. Edges of up to four characters sit in the cell where they end, present or
not, so that the search has no loop over edges and next to no branch.
"""
from libc.stdint cimport int8_t, int16_t, int64_t, uint8_t, uint16_t, uint32_t
from libc.string cimport memcpy, memmove, memset

from fastseg.engine._workspace cimport BARRED, USER_WORD, Atom, Candidate, Cell, Edge, Match, push, trace_back
from fastseg.engine.scan._atoms cimport list_units
from fastseg.engine.paths._lattice cimport add_edge, edge_at, find_edge, start_lattice
from fastseg.native._avx2 cimport index_vectors, sum_vectors
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport LANES, OTHER, USER, WORD


cdef enum:
    LONG = 5
    DEFAULT_STRENGTH = 8


cdef inline uint16_t capped(uint8_t length) noexcept nogil:
    return min(length, <uint8_t>7)


cdef void index_features(const Tables* tables, Workspace* space) noexcept nogil:
    """Fill `shapes` (character types and repeats) and `contexts` (longest words)."""
    cdef const uint16_t* symbols = space.symbols
    cdef const uint8_t* classes = space.classes
    cdef const uint8_t* longest_from = space.longest_from
    cdef const uint8_t* longest_to = space.longest_to
    cdef uint16_t* shapes = space.shapes
    cdef uint16_t* contexts = space.contexts
    cdef Py_ssize_t i, count = space.length
    if tables.vectors:
        index_vectors(symbols, classes, longest_from, longest_to, count, shapes, contexts)
        return
    for i in range(count):
        shapes[i] = (
            (classes[i - 1] & 7) | (classes[i] & 7) << 3 | (classes[i + 1] & 7) << 6
            | (symbols[i] == symbols[i - 1]) << 9 | (symbols[i] == symbols[i + 1]) << 10
            | (symbols[i] == symbols[i - 2]) << 11 | (symbols[i] == symbols[i + 2]) << 12
        )
    for i in range(count):
        contexts[i] = (
            capped(longest_from[i]) | capped(longest_to[i]) << 3
            | capped(longest_to[i - 1]) << 6 | capped(longest_from[i + 1]) << 9
        )


cdef inline void add_lanes(
    int16_t* sums, const int16_t* wide, const int8_t* narrow, int places,
) noexcept nogil:
    cdef int lane
    for lane in range(LANES * places):
        sums[lane] += (wide[lane] if wide else 0) + (narrow[lane] if narrow else 0)


cdef inline void add_neighbour(
    const Tables* tables, const Workspace* space, int16_t* pending, Py_ssize_t position, int16_t* sums,
) noexcept nogil:
    """Add what the character at `position`, and the pair that it ends, give to the characters around it.

    That finishes `sums` for the character two before it. `pending` has those of the next four.
    """
    cdef const int16_t* own = &tables.characters[space.symbols[position]].weights[0][0]
    cdef const int8_t* pair = NULL
    if position >= 0:
        pair = &space.pairs[position - 1].weights[0][0]
    add_lanes(pending, own, pair, 4)
    memcpy(sums, pending, 2 * LANES)
    memmove(pending, pending + LANES, 6 * LANES)
    memcpy(pending + 3 * LANES, own + 4 * LANES, 2 * LANES)


cdef void score_characters(const Tables* tables, Workspace* space, bint merge) noexcept nogil:
    """Fill the cells. A record holds all that it gives to its neighbours, so each is read once."""
    cdef int16_t pending[4 * LANES]
    cdef int16_t sums[LANES]
    cdef Cell blank
    cdef Py_ssize_t i
    blank.single, blank.begin, blank.end, blank.long_edges, blank.edges[0] = tagged(0, 1), 0, 0, -1, 0
    for i in range(3):
        blank.edges[i + 1] = tagged(bounded(tables.edge_weights.unknown[i]) if merge else IMPOSSIBLE, i + 2)
    memset(pending, 0, sizeof(pending))
    add_neighbour(tables, space, pending, -2, sums)
    add_neighbour(tables, space, pending, -1, sums)
    add_neighbour(tables, space, pending, 0, sums)
    add_neighbour(tables, space, pending, 1, sums)
    if tables.vectors:
        sum_vectors(
            <const char*>tables.characters, tables.shape_weights, tables.context_weights, space.symbols,
            <const int8_t**>space.pairs, space.shapes, space.contexts, space.length, pending, &blank.single,
            &space.cells.single,
        )
        return
    for i in range(space.length):
        add_neighbour(tables, space, pending, i + 2, sums)
        add_lanes(sums, tables.shape_weights + LANES * space.shapes[i], NULL, 1)
        add_lanes(sums, tables.context_weights + LANES * space.contexts[i], NULL, 1)
        space.cells[i] = blank
        space.cells[i].single = tagged(sums[0], 1)
        space.cells[i].begin, space.cells[i].end = tagged(sums[1], 0), tagged(sums[2], 0)


cdef int32_t* long_edge(Workspace* space, int32_t start, int32_t length) except NULL nogil:
    cdef Cell* cell = space.cells + start + length - 1
    cdef int32_t index = cell.long_edges
    while index >= 0:
        if edge_at(space, index).start == start:
            return &edge_at(space, index).bonus
        index = edge_at(space, index).sibling
    cdef Edge* edge = <Edge*>push(&space.edges, sizeof(Edge))
    edge.start, edge.sibling, edge.bonus = start, cell.long_edges, tagged(IMPOSSIBLE, LONG)
    cell.long_edges = space.edges.size - 1
    return &edge.bonus


cdef inline int32_t* edge_slot(Workspace* space, int32_t start, int32_t length) except NULL nogil:
    if unlikely(length > MAX_UNKNOWN_LENGTH):
        return long_edge(space, start, length)
    return space.cells[start + length - 1].edges + length - 1


cdef inline int set_edge(Workspace* space, int32_t start, int32_t length, int32_t weight) except -1 nogil:
    edge_slot(space, start, length)[0] = tagged(weight, min(length, <int32_t>LONG))
    return 0


cdef inline void close_border(Cell* after) noexcept nogil:
    """No unknown word crosses the gap before this cell."""
    after[0].edges[1] = tagged(IMPOSSIBLE, 2)
    after[0].edges[2] = after[1].edges[2] = tagged(IMPOSSIBLE, 3)
    after[0].edges[3] = after[1].edges[3] = after[2].edges[3] = tagged(IMPOSSIBLE, 4)


cdef inline int32_t bounded(int64_t weight) noexcept nogil:
    return <int32_t>max(min(weight, 1 << 17), -(1 << 17))


cdef inline int64_t unknown_weight(const EdgeWeights* weights, int32_t length) noexcept nogil:
    return weights.unknown[min(length, <int32_t>MAX_UNKNOWN_LENGTH) - 2]


cdef int score_edges(const EdgeWeights* weights, Workspace* space) except -1 nogil:
    """Write the edges into the cells. For one span, a word replaces a candidate, which replaces a guess."""
    cdef const Atom* atom
    cdef const Candidate* candidate
    cdef const Match* match
    cdef Py_ssize_t index, position, known = space.matches.size - space.weighted.size
    cdef int64_t weight
    space.edges.size = 0
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        close_border(space.cells + atom.start)
        close_border(space.cells + atom.end)
        for position in range(atom.start, atom.end - 1):
            space.cells[position].single = tagged(IMPOSSIBLE, 1)
            space.cells[position].end = tagged(IMPOSSIBLE, 0)
        set_edge(space, atom.start, atom.end - atom.start, bounded(weights.atom))
    for index in range(space.candidates.size - 1, -1, -1):
        candidate = <const Candidate*>space.candidates.items + index
        weight = unknown_weight(weights, candidate.length) + weights.candidates[candidate.feature]
        set_edge(space, candidate.start, candidate.length, bounded(weight))
    for index in range(known):
        match = <const Match*>space.matches.items + index
        set_edge(space, match.start, match.length, <int16_t>match.score)
    for index in range(known, space.matches.size):
        match = <const Match*>space.matches.items + index
        weight = max(
            edge_slot(space, match.start, match.length)[0] >> 3, unknown_weight(weights, match.length)
        )
        # A longer word must outweigh more words inside it.
        weight += <int64_t>weights.user * match.score * (match.length - 1) // DEFAULT_STRENGTH
        set_edge(space, match.start, match.length, bounded(weight))
    return 0


cdef void forbid_edge(Workspace* space, int32_t start, int32_t length) noexcept nogil:
    space.cells[start + length - 1].edges[length - 1] = tagged(IMPOSSIBLE, length)


cdef int64_t best_long_edge(Workspace* space, Py_ssize_t last) noexcept nogil:
    cdef int32_t index = space.cells[last].long_edges, start = 0
    cdef int64_t score, best = -(1LL << 60)
    cdef const Edge* edge
    while index >= 0:
        edge = edge_at(space, index)
        score = space.search.openings[edge.start] + edge.bonus
        if score > best or (score == best and edge.start < start):
            best, start = score, edge.start
        index = edge.sibling
    space.search.long_steps[last] = last + 1 - start
    return best


cdef void decode_cells(Workspace* space) noexcept nogil:
    """Viterbi. Between equal scores the longer last word wins."""
    cdef const Cell* cell = space.cells
    cdef int64_t* openings = space.search.openings  # the best score with a word begun at each position
    cdef int32_t* steps = space.search.steps
    cdef int64_t best = 0, word, open1 = -(1LL << 60), open2 = open1, open3 = open1, opening
    cdef Py_ssize_t i
    for i in range(space.length):
        opening = openings[i] = best + cell.begin
        word = max(max(open3 + cell.edges[3], open2 + cell.edges[2]), open1 + cell.edges[1])
        open1, open2, open3 = opening, open1, open2
        if unlikely(cell.long_edges >= 0):
            best = max(best + cell.single, max(word, best_long_edge(space, i)) + cell.end)
            steps[i + 1] = space.search.long_steps[i] if best & 7 == LONG else best & 7
        else:
            best = max(best + cell.single, word + cell.end)
            steps[i + 1] = best & 7
        best &= ~7LL
        cell += 1
    trace_back(space)


cdef int list_edge(Workspace* space, int32_t start, int32_t end, int32_t weight) except -1 nogil:
    cdef uint8_t kind
    weight >>= 3
    if start >= 0 and weight != IMPOSSIBLE and not (space.gaps[start] | space.gaps[end]) & BARRED:
        if end - start == 1:
            weight = space.cells[start].single >> 3
        else:
            weight = weight + ((space.cells[start].begin + space.cells[end - 1].end) >> 3)
        kind = space.unit_kinds[start] if space.unit_ends[start] == end else <uint8_t>OTHER
        add_edge(space, start, end, 0, weight, kind, 0)
    return 0


cdef void name_edge(Workspace* space, int32_t start, int32_t length, uint8_t kind) noexcept nogil:
    cdef Edge* edge = find_edge(space, start, start + length)
    if edge and (edge.kind == OTHER or kind == USER):
        edge.kind = kind


cdef int list_edges(const Tables* tables, Workspace* space) except -1 nogil:
    """Turn scored cells into an ordinary lattice whose edges carry their whole scores."""
    cdef const Match* match
    cdef const Candidate* candidate
    cdef const Edge* edge
    cdef int32_t end, length, index
    space.edges, space.long_edges = space.long_edges, space.edges  # the long edges step aside
    start_lattice(tables, space)
    list_units(space)
    for end in range(1, space.length + 1):
        for length in range(1, MAX_UNKNOWN_LENGTH + 1):
            list_edge(space, end - length, end, space.cells[end - 1].edges[length - 1] if length > 1 else 0)
        index = space.cells[end - 1].long_edges
        while index >= 0:
            edge = <const Edge*>space.long_edges.items + index
            list_edge(space, edge.start, end, edge.bonus)
            index = edge.sibling
        if <uint32_t>tables.characters[space.symbols[end - 1]].word < tables.word_count:
            name_edge(space, end - 1, 1, WORD)
    for index in range(space.matches.size):
        match = <const Match*>space.matches.items + index
        name_edge(space, match.start, match.length, USER if match.word == USER_WORD else WORD)
    for index in range(space.candidates.size):
        candidate = <const Candidate*>space.candidates.items + index
        name_edge(space, candidate.start, candidate.length, candidate.kind)
    return 0

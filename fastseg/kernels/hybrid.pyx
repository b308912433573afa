"""The hybrid method: word and character features score one lattice.

A token of one character scores its cell's `single`. A longer one scores `begin` of its first cell, `end` of
its last, and its edge's weight. Edges of up to four characters sit in the cell where they end, present or
not, so that the search has no loop over edges and next to no branch.
"""
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.kernels.atoms cimport list_units
from fastseg.kernels.lattice cimport add_edge, edge_at, find_edge, start_lattice
from fastseg.kernels.layout cimport NARROW_LANE, OTHER, USER, WIDE_LANE, WORD, CharacterRecord, PairRecord
from fastseg.kernels.portable cimport unlikely
from fastseg.kernels.workspace cimport (
    BARRED, USER_WORD, Atom, Candidate, Cell, Edge, Match, push, trace_back,
)


cdef enum:
    LONG = 5
    DEFAULT_STRENGTH = 8
    # Added to every lane before unpacking, so that a negative lane borrows nothing from the next.
    NARROW_BIAS = 1 << (NARROW_LANE - 1)
    WIDE_BIAS = 1 << (WIDE_LANE - 1)
    NARROW_MASK = (1 << NARROW_LANE) - 1
    WIDE_MASK = (1 << WIDE_LANE) - 1


cdef inline uint16_t capped(uint8_t length) noexcept nogil:
    return min(length, <uint8_t>7)


cdef void index_features(Workspace* space) noexcept nogil:
    """Fill `shapes` (character types and repeats) and `contexts` (longest words), in loops that vectorize."""
    cdef const uint16_t* symbols = space.symbols
    cdef const uint8_t* classes = space.classes
    cdef const uint8_t* longest_from = space.longest_from
    cdef const uint8_t* longest_to = space.longest_to
    cdef uint16_t* shapes = space.shapes
    cdef uint16_t* contexts = space.contexts
    cdef Py_ssize_t i, count = (space.length + 15) & ~15  # whole vectors: the padding absorbs the excess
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


cdef void score_characters(const Tables* tables, Workspace* space, bint merge) noexcept nogil:
    """Fill the cells. Each record is read once, and its weights for later characters wait in registers."""
    cdef const CharacterRecord* characters = tables.characters
    cdef const uint64_t* shape_weights = tables.shape_weights
    cdef const uint64_t* context_weights = tables.context_weights
    cdef const uint16_t* symbols = space.symbols
    cdef const uint16_t* shapes = space.shapes
    cdef const uint16_t* contexts = space.contexts
    cdef const PairRecord** pairs = space.pairs
    cdef Cell* cells = space.cells
    cdef const uint64_t* own
    cdef const uint32_t* shared
    cdef uint64_t wide, wide1 = 0, wide2 = 0, wide3 = 0, wide4 = 0
    cdef uint32_t narrow, narrow1, narrow2, narrow3
    cdef int32_t unknown[4]
    cdef Py_ssize_t i
    for i in range(3):
        unknown[i + 1] = tables.edge_weights.unknown[i] if merge else IMPOSSIBLE
    unknown[0] = 0
    cdef uint64_t wide_bias = WIDE_BIAS * (1ULL | 1ULL << WIDE_LANE | 1ULL << 2 * WIDE_LANE)
    cdef uint32_t narrow_bias = NARROW_BIAS * (1U | 1U << NARROW_LANE | 1U << 2 * NARROW_LANE)
    for i in range(-2, 2):
        own = characters[symbols[i]].weights
        wide1, wide2, wide3, wide4 = wide2 + own[1], wide3 + own[2], wide4 + own[3], own[4]
    narrow1 = (pairs - 1)[0].weights[2] + pairs[0].weights[1]
    narrow2 = (pairs - 1)[0].weights[3] + pairs[0].weights[2]
    narrow3 = pairs[0].weights[3]
    for i in range(space.length):
        own, shared = characters[symbols[i + 2]].weights, pairs[i + 1].weights
        wide = wide1 + own[0] + shape_weights[shapes[i]] + context_weights[contexts[i]] + wide_bias
        wide1, wide2, wide3, wide4 = wide2 + own[1], wide3 + own[2], wide4 + own[3], own[4]
        narrow = narrow1 + shared[0] + narrow_bias
        narrow1, narrow2, narrow3 = narrow2 + shared[1], narrow3 + shared[2], shared[3]
        cells[i].single = <int32_t>((wide & WIDE_MASK) + (narrow & NARROW_MASK)) - (WIDE_BIAS + NARROW_BIAS)
        cells[i].begin = <int32_t>(
            ((wide >> WIDE_LANE) & WIDE_MASK) + ((narrow >> NARROW_LANE) & NARROW_MASK)
        ) - (WIDE_BIAS + NARROW_BIAS)
        cells[i].end = <int32_t>((wide >> 2 * WIDE_LANE) + (narrow >> 2 * NARROW_LANE)) - (WIDE_BIAS + NARROW_BIAS)
        cells[i].long_edges = -1
        memcpy(cells[i].edges, unknown, sizeof(unknown))


cdef int32_t* long_edge(Workspace* space, int32_t start, int32_t length) except NULL nogil:
    cdef Cell* cell = space.cells + start + length - 1
    cdef int32_t index = cell.long_edges
    while index >= 0:
        if edge_at(space, index).start == start:
            return &edge_at(space, index).bonus
        index = edge_at(space, index).sibling
    cdef Edge* edge = <Edge*>push(&space.edges, sizeof(Edge))
    edge.start, edge.sibling, edge.bonus = start, cell.long_edges, IMPOSSIBLE
    cell.long_edges = space.edges.size - 1
    return &edge.bonus


cdef inline int32_t* edge_weight(Workspace* space, int32_t start, int32_t length) except NULL nogil:
    if unlikely(length > MAX_UNKNOWN_LENGTH):
        return long_edge(space, start, length)
    return space.cells[start + length - 1].edges + length - 1


cdef inline void close_border(Cell* after) noexcept nogil:
    """No unknown word crosses the gap before this cell."""
    after[0].edges[1] = after[0].edges[2] = after[0].edges[3] = IMPOSSIBLE
    after[1].edges[2] = after[1].edges[3] = after[2].edges[3] = IMPOSSIBLE


cdef inline int32_t bounded(int64_t weight) noexcept nogil:
    return <int32_t>max(min(weight, 1 << 20), -(1 << 20))


cdef int score_edges(const EdgeWeights* weights, Workspace* space) except -1 nogil:
    """Write the edges into the cells. For one span, a word replaces a candidate, which replaces a guess."""
    cdef const Atom* atom
    cdef const Candidate* candidate
    cdef const Match* matches = <const Match*>space.matches.items
    cdef int32_t* weight
    cdef Py_ssize_t index, position, known = space.matches.size - space.weighted.size
    space.edges.size = 0
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        close_border(space.cells + atom.start)
        close_border(space.cells + atom.end)
        for position in range(atom.start, atom.end - 1):
            space.cells[position].single = space.cells[position].end = IMPOSSIBLE
        edge_weight(space, atom.start, atom.end - atom.start)[0] = bounded(weights.atom)
    for index in range(space.candidates.size - 1, -1, -1):
        candidate = <const Candidate*>space.candidates.items + index
        edge_weight(space, candidate.start, candidate.length)[0] = bounded(
            <int64_t>weights.unknown[min(candidate.length, 4) - 2] + weights.candidates[candidate.feature]
        )
    for index in range(known):
        edge_weight(space, matches[index].start, matches[index].length)[0] = matches[index].score
    for index in range(known, space.matches.size):
        weight = edge_weight(space, matches[index].start, matches[index].length)
        weight[0] = bounded(
            max(weight[0], weights.unknown[min(matches[index].length, 4) - 2])
            + <int64_t>weights.user * matches[index].score // DEFAULT_STRENGTH
        )
    return 0


cdef void forbid_edge(Workspace* space, int32_t start, int32_t length) noexcept nogil:
    space.cells[start + length - 1].edges[length - 1] = IMPOSSIBLE


cdef int64_t best_long_edge(Workspace* space, Py_ssize_t last) noexcept nogil:
    cdef int32_t index = space.cells[last].long_edges, start = 0
    cdef int64_t score, best = -(1LL << 60)
    cdef const Edge* edge
    while index >= 0:
        edge = edge_at(space, index)
        score = space.openings[edge.start] + 8 * <int64_t>edge.bonus
        if score > best or (score == best and edge.start < start):
            best, start = score, edge.start
        index = edge.sibling
    space.token_words[last] = last + 1 - start
    return best + LONG


cdef void decode_cells(Workspace* space) noexcept nogil:
    """Viterbi. A score is kept times 8 with the token's length in its low bits, so `max` finds both.

    Between equal scores the longer last word wins.
    """
    cdef const Cell* cell = space.cells
    cdef int64_t* openings = space.openings  # the best score with a word begun at each position
    cdef int32_t* steps = space.steps
    cdef int64_t best = 0, word, open1 = -(1LL << 60), open2 = open1, open3 = open1, opening
    cdef Py_ssize_t i
    for i in range(space.length):
        opening = openings[i] = best + 8 * <int64_t>cell.begin
        word = max(
            open1 + 8 * <int64_t>cell.edges[1] + 2,
            max(open2 + 8 * <int64_t>cell.edges[2] + 3, open3 + 8 * <int64_t>cell.edges[3] + 4),
        )
        open1, open2, open3 = opening, open1, open2
        if unlikely(cell.long_edges >= 0):
            word = max(word, best_long_edge(space, i))
            best = max(best + 8 * <int64_t>cell.single + 1, word + 8 * <int64_t>cell.end)
            steps[i + 1] = space.token_words[i] if best & 7 == LONG else best & 7
        else:
            best = max(best + 8 * <int64_t>cell.single + 1, word + 8 * <int64_t>cell.end)
            steps[i + 1] = best & 7
        best &= ~7LL
        cell += 1
    trace_back(space)


cdef int list_edge(Workspace* space, int32_t start, int32_t end, int32_t weight) except -1 nogil:
    if start >= 0 and weight != IMPOSSIBLE and not (space.gaps[start] | space.gaps[end]) & BARRED:
        if end - start == 1:
            weight = space.cells[start].single
        else:
            weight = bounded(<int64_t>weight + space.cells[start].begin + space.cells[end - 1].end)
        add_edge(space, start, end, 0, weight, space.unit_kinds[start] if space.unit_ends[start] == end else OTHER, 0)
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
    space.edges, space.states = space.states, space.edges  # the long edges step aside
    start_lattice(tables, space)
    list_units(space)
    for end in range(1, space.length + 1):
        for length in range(1, MAX_UNKNOWN_LENGTH + 1):
            list_edge(space, end - length, end, space.cells[end - 1].edges[length - 1] if length > 1 else 0)
        index = space.cells[end - 1].long_edges
        while index >= 0:
            edge = <const Edge*>space.states.items + index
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

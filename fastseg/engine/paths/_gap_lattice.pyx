"""The lattice of the gap model. An edge scores what the gap at its end does, so the cut is the best path."""
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t

from fastseg.engine._workspace cimport ATOM_BORDER, USER_WORD, Candidate, Edge, Match, fits
from fastseg.engine.gaps._scores cimport join, part
from fastseg.engine.scan._atoms cimport list_units
from fastseg.engine.scan._user_words cimport is_removed
from fastseg.engine.paths._lattice cimport add_edge, edge_at, find_edge, start_lattice
from fastseg.native._records cimport OTHER, USER, WORD


cdef enum:
    MAX_UNKNOWN_LENGTH = 4  # a longer unknown word is an edge only where it is a token


cdef int offer(Workspace* space, int32_t start, int32_t end, uint8_t kind) except -1 nogil:
    cdef Edge* edge = find_edge(space, start, end)
    # An odd score is never 0, so no other path ties with the cut.
    cdef int32_t score = 2 * space.gap.scores[end] - 1 if end < space.length else 0
    if not edge:
        add_edge(space, start, end, 0, score, kind, 0)
    elif edge.kind == OTHER or kind == USER:
        edge.kind = kind
    return 0


cdef int list_known_edges(const Tables* tables, Workspace* space) except -1 nogil:
    cdef const Match* match
    cdef const Candidate* guess
    cdef Py_ssize_t index
    start_lattice(tables, space)
    list_units(space)
    for index in range(space.length):
        if space.unit_ends[index]:
            offer(space, index, space.unit_ends[index], space.unit_kinds[index])
        if space.unit_ends[index] == index + 1:
            if <uint32_t>tables.characters[space.symbols[index]].word < tables.word_count:
                offer(space, index, index + 1, WORD)
    for index in range(space.matches.size):
        match = <const Match*>space.matches.items + index
        offer(space, match.start, match.start + match.length, USER if match.word == USER_WORD else WORD)
    for index in range(space.candidates.size):
        guess = <const Candidate*>space.candidates.items + index
        offer(space, guess.start, guess.start + guess.length, guess.kind)
    return 0


cdef int keep_to_known_words(const Tables* tables, Workspace* space) except -1 nogil:
    """Without `merge`, a token must be a known or guessed word: turn the scores to the best such path."""
    cdef int64_t* best = space.search.openings
    cdef int32_t* steps = space.search.steps
    cdef const Edge* edge
    cdef int32_t index, end, gap
    cdef int64_t score
    list_known_edges(tables, space)
    best[0] = 0
    for end in range(1, space.length + 1):
        best[end], steps[end], index = -(1LL << 60), 1, space.last_edges[end]
        while index >= 0:
            edge = edge_at(space, index)
            score = best[edge.start] + edge.bonus
            if score > best[end] or (score == best[end] and end - edge.start > steps[end]):
                best[end], steps[end] = score, end - edge.start
            index = edge.sibling
    end = space.length
    while end > 0:
        part(space.gap.scores + end)
        for gap in range(end - steps[end] + 1, end):
            join(space.gap.scores + gap)
        end -= steps[end]
    return 0


cdef int list_gap_edges(
    const UserTrie* users, const Tables* tables, Workspace* space, bint merge,
) except -1 nogil:
    cdef int32_t end, start = 0
    list_known_edges(tables, space)
    for end in range(1, space.length + 1):
        if end == space.length or space.gap.scores[end] > 0:
            offer(space, start, end, OTHER)
            start = end
    for start in range(space.length if merge else 0):
        for end in range(start + 2, min(start + MAX_UNKNOWN_LENGTH, space.length) + 1):
            if space.gaps[end - 1] & ATOM_BORDER:
                break
            if fits(space, start, end) and not is_removed(users, tables, space, start, end - start):
                offer(space, start, end, OTHER)
    return 0

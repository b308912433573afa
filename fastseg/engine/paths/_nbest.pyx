"""Exact search of the lattice for its best n paths, at any order.

A state is a history that the model can tell apart: an edge, or two at order 3. One pass finds the best path
to each. A state's next best is then worked out only when a later path needs it, as in Jiménez and Marzal's
recursive enumeration, so a further path costs about its own length.
"""
from fastseg.engine._workspace cimport Edge, push, room, trace_back
from fastseg.engine.paths._lattice cimport edge_at
from fastseg.engine.paths._ngrams cimport ranked, step_score


cdef enum:
    NO_PATH = -1
    NOT_YET_KNOWN = -2

ctypedef struct Arc:  # leads from one state to another
    int64_t rank  # its score and the tie-break, as `ranked` makes them
    int32_t unused_path  # the best path to the first state that it has not yet extended


cdef inline Path* path_at(const Workspace* space, Py_ssize_t index) noexcept nogil:
    return <Path*>space.paths.items + index


cdef int32_t add_best(Workspace* space, int32_t edge, Range arcs) except -2 nogil:
    """Add the best path that these arcs still offer, and return its index or NO_PATH."""
    cdef const Arc* all_arcs = <const Arc*>space.nodes.items
    cdef int32_t index, taken = -1
    cdef int64_t rank, best = 0
    for index in range(arcs.first, arcs.end):
        if all_arcs[index].unused_path != NO_PATH:
            rank = 256 * path_at(space, all_arcs[index].unused_path).score + all_arcs[index].rank
            if taken < 0 or rank > best:
                taken, best = index, rank
    if taken < 0:
        return NO_PATH
    cdef Path* path = <Path*>push(&space.paths, sizeof(Path))
    path[0] = Path(best >> 8, edge, all_arcs[taken].unused_path, NOT_YET_KNOWN, taken, arcs)
    return space.paths.size - 1


cdef int add_arcs(
    const Scorer* scorer, Workspace* space, const Edge* previous, Range states, const Edge* edge,
) except -1 nogil:
    cdef const Edge* earlier
    cdef int32_t state
    cdef int64_t score
    for state in range(states.first, states.end):
        earlier = edge_at(space, path_at(space, path_at(space, state).parent).edge) if state else NULL
        score = step_score(scorer, earlier, previous, edge)
        (<Arc*>push(&space.nodes, sizeof(Arc)))[0] = Arc(ranked(score, previous), state)
    return 0


cdef int32_t find_states(const Scorer* scorer, Workspace* space) except -1 nogil:
    """Add the best path to each state, whose index then names the state. Returns the best whole path."""
    space.path_ranges.size = space.paths.size = space.nodes.size = 0
    cdef Range* states = <Range*>room(&space.path_ranges, space.edges.size, sizeof(Range))
    cdef Py_ssize_t end
    cdef int32_t index, previous, first_arc = 0
    cdef const Edge* edge
    (<Path*>push(&space.paths, sizeof(Path)))[0] = Path(0, 0, NO_PATH, NO_PATH, 0, Range(0, 0))
    states[0] = Range(0, 1)
    for end in range(1, space.length + 2):
        index = space.last_edges[end]
        while index >= 0:
            edge = edge_at(space, index)
            states[index].first = space.paths.size
            previous = space.last_edges[edge.start]
            while previous >= 0:
                add_arcs(scorer, space, edge_at(space, previous), states[previous], edge)
                previous = edge_at(space, previous).sibling
                if previous < 0 or (scorer.order == 3 and end <= space.length):
                    add_best(space, index, Range(first_arc, space.nodes.size))
                    first_arc = space.nodes.size
            states[index].end = space.paths.size
            index = edge.sibling
    return states[1].first


cdef int32_t next_best(Workspace* space, int32_t index) except -2 nogil:
    """The path to the same state that ranks after this one, or NO_PATH."""
    cdef int32_t* waiting = space.search.steps  # each needs the next best of the one after it
    cdef Py_ssize_t count = 0
    cdef const Path* path
    while path_at(space, index).runner_up == NOT_YET_KNOWN:
        waiting[count] = index
        count += 1
        index = path_at(space, index).parent
    index = path_at(space, index).runner_up
    while count:
        count -= 1
        path = path_at(space, waiting[count])
        (<Arc*>space.nodes.items)[path.arc].unused_path = index
        index = add_best(space, path.edge, path.rivals)
        path_at(space, waiting[count]).runner_up = index
    return index


cdef Py_ssize_t best_paths(const Scorer* scorer, Workspace* space, Py_ssize_t count) except -1 nogil:
    """Leave the best `count` whole paths at the end of `paths`, and return the index of the first."""
    cdef int32_t best = find_states(scorer, space), index = best
    cdef Py_ssize_t found = 1
    while found < count:
        index = next_best(space, index)
        if index == NO_PATH:
            break
        found += 1
    cdef Path* listed = <Path*>room(&space.paths, found, sizeof(Path))
    for index in range(found):
        listed[index] = path_at(space, best)[0]
        best = listed[index].runner_up
    space.paths.size += found
    return space.paths.size - found


cdef void follow_path(Workspace* space, Py_ssize_t index) noexcept nogil:
    """Make the tokens those of a whole path."""
    cdef const Edge* edge
    index = path_at(space, index).parent
    while index > 0:
        edge = edge_at(space, path_at(space, index).edge)
        space.search.steps[edge.end] = edge.end - edge.start
        index = path_at(space, index).parent
    trace_back(space)

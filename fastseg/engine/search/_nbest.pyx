"""Exact search of the lattice for its best n paths, at any order."""
from libc.stdlib cimport qsort

from fastseg.engine._workspace cimport Edge, push, room, trace_back
from fastseg.engine.search._lattice cimport edge_at
from fastseg.engine.search._ngrams cimport ranked, step_score


ctypedef struct Range:
    int32_t first
    int32_t end


cdef int by_rank(const void* first, const void* second) noexcept nogil:
    cdef const Path* one = <const Path*>first
    cdef const Path* other = <const Path*>second
    if one.rank != other.rank:
        return -1 if one.rank > other.rank else 1
    return one.parent - other.parent


cdef void keep_best(Workspace* space, Py_ssize_t first, Py_ssize_t count) noexcept nogil:
    if space.paths.size - first > 1:
        qsort(<Path*>space.paths.items + first, space.paths.size - first, sizeof(Path), by_rank)
        space.paths.size = min(space.paths.size, first + count)


cdef Py_ssize_t best_paths(const Scorer* scorer, Workspace* space, Py_ssize_t count) except -1 nogil:
    """Leave the best `count` whole paths at the end of `paths`, and return the index of the first.

    It keeps `count` paths for each history that the model can tell apart: an edge, or two at order 3.
    """
    space.path_ranges.size = 0
    cdef Range* ranges = <Range*>room(&space.path_ranges, space.edges.size, sizeof(Range))
    cdef Py_ssize_t end, group
    cdef int32_t index, previous, parent
    cdef const Edge* edge
    cdef const Edge* earlier
    cdef Path path
    cdef int64_t score
    space.paths.size = 0
    (<Path*>push(&space.paths, sizeof(Path)))[0] = Path(0, 0, 0, -1)
    ranges[0] = Range(0, 1)
    for end in range(1, space.length + 2):
        index = space.last_edges[end]
        while index >= 0:
            edge = edge_at(space, index)
            ranges[index].first = space.paths.size
            previous = space.last_edges[edge.start]
            while previous >= 0:
                group = space.paths.size
                for parent in range(ranges[previous].first, ranges[previous].end):
                    path = (<Path*>space.paths.items)[parent]
                    earlier = NULL
                    if parent:
                        earlier = edge_at(space, (<Path*>space.paths.items)[path.parent].edge)
                    score = path.score + step_score(scorer, earlier, edge_at(space, previous), edge)
                    (<Path*>push(&space.paths, sizeof(Path)))[0] = Path(
                        score, ranked(score, edge_at(space, previous)), index, parent
                    )
                if scorer.order == 3:
                    keep_best(space, group, count)
                previous = edge_at(space, previous).sibling
            if scorer.order < 3 or end > space.length:
                keep_best(space, ranges[index].first, count)
            ranges[index].end = space.paths.size
            index = edge.sibling
    return ranges[1].first


cdef void follow_path(Workspace* space, Py_ssize_t index) noexcept nogil:
    """Make the tokens those of a whole path."""
    cdef const Path* paths = <const Path*>space.paths.items
    cdef const Edge* edge
    index = paths[index].parent
    while index > 0:
        edge = edge_at(space, paths[index].edge)
        space.search.steps[edge.end] = edge.end - edge.start
        index = paths[index].parent
    trace_back(space)

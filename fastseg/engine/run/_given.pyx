"""Lays the atoms and the user's words over token ends that a trained model or the rules chose."""
from libc.stdint cimport int32_t, int64_t

from fastseg.engine._workspace cimport BARRED, Atom, Match, last_free_gap, trace_back
from fastseg.engine.scan._invisible cimport written_start
from fastseg.engine.scan._user_words cimport is_removed
from fastseg.native._records cimport SPACE, USER


cdef void split_removed(const Job* job, Workspace* space, int32_t start, int32_t end) noexcept nogil:
    cdef int32_t gap
    while is_removed(job.users, job.tables, space, start, end - start):
        gap = last_free_gap(space, start, end)
        if not gap:
            break
        space.search.steps[end] = end - gap
        end = gap
    space.search.steps[end] = end - start


cdef void take_given(const Job* job, Text* text, Workspace* space) noexcept nogil:
    cdef int32_t* is_end = space.search.is_given_end
    cdef const Atom* atom
    cdef const Match* match
    cdef Py_ssize_t index, end, start = 0
    while text.given_ends.next != text.given_ends.end and text.given_ends.next[0] <= space.origin:
        text.given_ends.next += 1
    cdef const int64_t* given = text.given_ends.next
    is_end[0] = 0
    for end in range(1, space.length + 1):
        index = space.origin + written_start(space, end)
        while given != text.given_ends.end and given[0] < index:
            given += 1
        is_end[end] = given != text.given_ends.end and given[0] == index and not space.gaps[end] & BARRED
    for index in range(0 if job.ruled else space.weighted.size):  # it joins a model's tokens, but cuts none
        match = <const Match*>space.weighted.items + index
        if (is_end[match.start] or not match.start) and is_end[match.start + match.length]:
            for end in range(match.start + 1, match.start + match.length):
                is_end[end] = 0
    for index in range(space.atoms.size):
        atom = <const Atom*>space.atoms.items + index
        if atom.kind == USER or (atom.kind == SPACE and not (job.spaced or job.ruled)):
            is_end[atom.start] = is_end[atom.end] = 1
    is_end[space.length] = 1
    for end in range(1, space.length + 1):
        if is_end[end]:
            split_removed(job, space, start, end)
            start = end
    trace_back(space)

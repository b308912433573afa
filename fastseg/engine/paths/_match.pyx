"""Forward and backward maximum matching, and maximal ambiguous segments: the uses of longest words alone."""
from libc.stdint cimport int32_t, uint8_t

from fastseg.engine._workspace cimport BARRED, Atom, Candidate, Match, start_tokens, trace_back


cdef inline void keep_longest(int32_t* lengths, int32_t start, int32_t length, bint by_end) noexcept nogil:
    cdef int32_t* entry = lengths + start + (length if by_end else 0)
    entry[0] = max(entry[0], length)


cdef void start_lengths(Workspace* space, bint pairs_measured) noexcept nogil:
    """With `pairs_measured`, the words of two characters are in `longest_from` and not in `matches`."""
    cdef int32_t* lengths = space.search.steps
    cdef const uint8_t* pairs = space.longest_from
    cdef const uint8_t* gaps = space.gaps
    cdef Py_ssize_t index
    if pairs_measured:
        for index in range(space.length):
            lengths[index] = pairs[index] - ((gaps[index] | gaps[index + 2]) & BARRED & pairs[index] >> 1)
    else:
        for index in range(space.length + 1):
            lengths[index] = 1


cdef inline void fill_longest(Workspace* space, bint by_end, bint pairs_measured) noexcept nogil:
    """Put in `steps` the longest length of a word, atom or candidate that starts, or ends, at each place."""
    cdef int32_t* lengths = space.search.steps
    cdef const Match* matches = <const Match*>space.matches.items
    cdef const Atom* atoms = <const Atom*>space.atoms.items
    cdef const Candidate* candidates = <const Candidate*>space.candidates.items
    cdef Py_ssize_t index
    start_lengths(space, pairs_measured)
    for index in range(space.matches.size):
        keep_longest(lengths, matches[index].start, matches[index].length, by_end)
    for index in range(space.atoms.size):
        keep_longest(lengths, atoms[index].start, atoms[index].end - atoms[index].start, by_end)
    for index in range(space.candidates.size):
        keep_longest(lengths, candidates[index].start, candidates[index].length, by_end)


cdef void match_forward(Workspace* space, bint pairs_measured) noexcept nogil:
    cdef int32_t* ends = start_tokens(space)
    cdef const int32_t* lengths = space.search.steps
    cdef Py_ssize_t position = 0, count = 0, length = space.length
    fill_longest(space, False, pairs_measured)
    while position < length:
        position += lengths[position]
        ends[count] = position
        count += 1
    space.token_count = count


cdef void match_backward(Workspace* space) noexcept nogil:
    fill_longest(space, True, False)
    trace_back(space)


cdef void find_segments(Workspace* space) noexcept nogil:
    """Make the tokens the maximal ambiguous segments: one ends wherever no word reaches further."""
    cdef int32_t* ends = start_tokens(space)
    cdef Py_ssize_t position, reach = 0, count = 0
    fill_longest(space, False, False)
    for position in range(space.length):
        reach = max(reach, position + space.search.steps[position])
        ends[count] = reach
        count += reach == position + 1
    space.token_count = count

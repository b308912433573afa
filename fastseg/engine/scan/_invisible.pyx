"""Takes the invisible marks out of a piece, so that they change no cut. run/_result.pyx puts them back."""
from libc.stdint cimport int16_t, int32_t
from libc.string cimport memcpy, memset

from fastseg.engine._workspace cimport room
from fastseg.engine.scan._text cimport end_piece
from fastseg.native._records cimport BOUNDARY_SYMBOL, REGIONAL


cdef inline bint must_stay(uint8_t before, uint8_t after) noexcept nogil:
    """Marks that part two runs of whitespace or two flags, or that begin a cluster."""
    return (before == WHITESPACE and after in (WHITESPACE, EXTENDER, JOINER)) or before == after == REGIONAL


cdef Py_ssize_t list_visible(Workspace* space, int32_t* places) noexcept nogil:
    cdef Py_ssize_t position = 0, first, count = 0
    cdef uint8_t before = WHITESPACE
    while position < space.length:
        first = position
        while position < space.length and is_hidden(space.codes[position], before):
            position += 1
        if must_stay(before, space.classes[position]):
            for first in range(first, position):
                space.symbols[first], places[count] = BOUNDARY_SYMBOL, first
                count += 1
        before, places[count] = space.classes[position], position
        count += position < space.length
        position += 1
    places[count] = space.length
    return count


cdef int hide_marks(Workspace* space) except -1 nogil:
    """After `read_window`. The piece as it was stays in `written`."""
    cdef Py_ssize_t index, size = space.length + 8
    cdef int32_t* places = <int32_t*>room(&space.written.memory, size, 15)
    cdef uint32_t* codes = <uint32_t*>memcpy(places + size, space.codes, 4 * size)
    cdef uint32_t* byte_offsets = <uint32_t*>memcpy(codes + size, space.byte_offsets, 4 * size)
    cdef int16_t* given = <int16_t*>(byte_offsets + size)
    cdef uint8_t* classes = <uint8_t*>memcpy(given + size, space.classes, size)
    cdef Py_ssize_t count = list_visible(space, places)
    space.written.places, space.written.count = places, count
    space.written.codes, space.written.classes, space.written.byte_offsets = codes, classes, byte_offsets
    for index in range(count + 1):
        space.codes[index], space.classes[index] = codes[places[index]], classes[places[index]]
        space.symbols[index] = space.symbols[places[index]]
        space.triggers[index] = space.triggers[places[index]]
        space.byte_offsets[index] = byte_offsets[places[index]]
    if space.gap.given:
        for index in range(count + 1):
            given[index] = space.gap.given[places[index]]
        space.gap.given = given
    memset(space.gaps, 0, count + 16)
    end_piece(space, count)
    return 0


cdef list written_ends(const Workspace* space):
    """Where in a str the piece's tokens end, and the marks between them."""
    cdef list ends = []
    cdef Py_ssize_t token, end
    for token in range(-1, space.token_count):
        end = written_end(space, space.ends[token])
        if token >= 0:
            ends.append(space.origin + end)
        while end < written_start(space, space.ends[token]):
            end = past_selectors(space, end + 1, written_start(space, space.ends[token]))
            ends.append(space.origin + end)
    return ends

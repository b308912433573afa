from libc.stdint cimport uint8_t, uint32_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._characters cimport is_invisible, is_selector
from fastseg.native._records cimport EXTENDER, JOINER, PICTOGRAPH, UNSPACED_LETTER, WHITESPACE


cdef inline bint is_hidden(uint32_t code, uint8_t class_before) noexcept nogil:
    """Any invisible mark but a joiner that holds an emoji or a ligature together."""
    if code == 0x200D:
        return class_before not in (PICTOGRAPH, EXTENDER, JOINER, UNSPACED_LETTER)
    return is_invisible(code)


cdef inline Py_ssize_t visible_position(const Workspace* space, Py_ssize_t written) noexcept nogil:
    """How many characters are left of the piece's first `written`."""
    cdef Py_ssize_t middle, low = 0, high = space.written.count
    if not space.written.places:
        return written
    if written > space.written.places[high]:
        return high + 1
    while low < high:
        middle = (low + high) // 2
        if space.written.places[middle] < written:
            low = middle + 1
        else:
            high = middle
    return low


cdef inline bint is_taken_out(const Workspace* space, Py_ssize_t written) noexcept nogil:
    return space.written.places[visible_position(space, written)] != written


cdef inline Py_ssize_t past_selectors(const Workspace* space, Py_ssize_t end, Py_ssize_t stop) noexcept nogil:
    cdef const uint8_t* classes = space.written.classes
    while end < stop and is_selector(space.written.codes[end]) and classes[end - 1] != WHITESPACE:
        end += 1
    return end


cdef inline Py_ssize_t written_start(const Workspace* space, Py_ssize_t start) noexcept nogil:
    """Where a token that starts here does so in the piece as it was written."""
    return space.written.places[start] if space.written.places else start


cdef inline Py_ssize_t written_end(const Workspace* space, Py_ssize_t end) noexcept nogil:
    if not space.written.places or not end:
        return end
    return past_selectors(space, space.written.places[end - 1] + 1, space.written.places[end])


cdef list written_ends(const Workspace* space)
cdef int hide_marks(Workspace* space) except -1 nogil

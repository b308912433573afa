"""Count the lines of a block without the GIL, so that reading does not hold up the other threads."""

from libc.stdint cimport uint8_t

cdef enum:
    # A byte can count this many, which lets the compiler compare a whole vector at a time.
    STRIDE = 240


def count_lines(bytes data not None):
    """The number of line ends (LF, CRLF or CR), and whether a CR or a UTF-8 byte-order mark is present."""
    cdef const uint8_t* text = data
    cdef Py_ssize_t size = len(data), start = 0, lines = 0, i
    cdef uint8_t ends, untidy = 0
    with nogil:
        # Looking one byte ahead is safe: a bytes object ends in a NUL.
        while start < size:
            ends = 0
            for i in range(start, min(start + STRIDE, size)):
                ends += (text[i] == 10) | ((text[i] == 13) & (text[i + 1] != 10))
                untidy |= (text[i] == 13) | ((text[i] == 0xEF) & (text[i + 1] == 0xBB))
            lines += ends
            start += STRIDE
    return lines, untidy != 0

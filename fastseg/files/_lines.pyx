"""Count the lines of a block without the GIL, and part a column of UTF-8 into strings."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int64_t, uint8_t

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


def strings(const int64_t[::1] offsets not None, const uint8_t[::1] data not None):
    """The cells that a Writer gives, in which a lone surrogate is a character like any other."""
    cdef list found = []
    cdef Py_ssize_t row, start, end
    for row in range(offsets.shape[0] - 1):
        start, end = offsets[row], offsets[row + 1]
        if not 0 <= start <= end <= data.shape[0]:
            raise ValueError("the column's offsets do not fit its data")
        found.append(PyUnicode_DecodeUTF8(<const char*>&data[0] + start, end - start, "surrogatepass"))
    return found

"""Lines at C speed: count those of a block, part a column into strings, and write the rows of a table."""

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize
from cpython.long cimport PyLong_AsLongAndOverflow
from cpython.unicode cimport PyUnicode_DecodeUTF8, PyUnicode_FromKindAndData
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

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


cdef inline bint is_plain(const uint8_t* cell, Py_ssize_t size, uint8_t mark) noexcept:
    """It needs no quotes, and a spreadsheet takes it for text: it has Chinese, and starts with no sign."""
    cdef uint8_t special = 0, chinese = 0
    cdef Py_ssize_t at
    for at in range(size):
        special |= (cell[at] == mark) | (cell[at] == c'"') | (cell[at] == c"\n") | (cell[at] == c"\r")
        chinese |= <uint8_t>(cell[at] - 0xE4) < 6  # the first byte of U+4000 to U+9FFF
    return chinese and not special and (cell[0] > c"@" or c"0" <= cell[0] <= c"9")


cdef inline Py_ssize_t put(bytearray output, Py_ssize_t at, const char* data, Py_ssize_t size) except -1:
    if at + size > len(output):
        PyByteArray_Resize(output, at + size + at // 2)
    memcpy(PyByteArray_AS_STRING(output) + at, data, size)
    return at + size


def appended(
    list rows not None, const int64_t[::1] offsets not None, const uint8_t[::1] data not None,
    bytes mark not None, bytes end not None, spell,
):
    """Each row, the mark, its cell and the line end. `spell` gives the bytes of a cell that is not plain."""
    cdef bytearray output = bytearray()
    cdef Py_ssize_t row, size, at = 0
    cdef const char* cell
    cdef bytes text
    if offsets.shape[0] != len(rows) + 1 or not mark:
        raise ValueError("expected a mark, and a cell for each row")
    PyByteArray_Resize(output, 3 * data.shape[0])
    for row in range(len(rows)):
        if not 0 <= offsets[row] <= offsets[row + 1] <= data.shape[0]:
            raise ValueError("the column's offsets do not fit its data")
        text = (<str?>rows[row]).encode()
        size = len(text)
        while size and (<const char*>text)[size - 1] in b"\r\n":
            size -= 1
        if size:  # a blank line stays one
            at = put(output, put(output, at, text, size), mark, len(mark))
            cell, size = <const char*>&data[0] + offsets[row], offsets[row + 1] - offsets[row]
            if not is_plain(<const uint8_t*>cell, size, (<const uint8_t*>mark)[0]):
                text = spell(PyUnicode_DecodeUTF8(cell, size, "surrogatepass"))
                cell, size = text, len(text)
            at = put(output, at, cell, size)
        at = put(output, at, end, len(end))
    PyByteArray_Resize(output, at)
    return output


def tabbed(rows):
    """A line for each row, with tabs between its cells. A tab or a line end in a cell becomes a space."""
    cdef bytearray codes = bytearray()
    cdef Py_ssize_t at = 0
    cdef tuple row
    for row in rows:
        for cell in row or ("",):
            at = put_cell(codes, at, text_of(cell))
        (<Py_UCS4*>PyByteArray_AS_STRING(codes))[at - 1] = "\n"
    return PyUnicode_FromKindAndData(4, PyByteArray_AS_STRING(codes), at)


cdef inline str text_of(cell):
    """Cython spells a C integer several times as fast as `str` does."""
    cdef int overflow = 1
    cdef long number = PyLong_AsLongAndOverflow(cell, &overflow) if type(cell) is int else 0
    return f"{cell!s}" if overflow else f"{number}"


cdef Py_ssize_t put_cell(bytearray codes, Py_ssize_t start, str text) except -1:
    cdef Py_ssize_t at = start
    cdef Py_UCS4 character
    if 4 * (at + len(text) + 1) > len(codes):
        PyByteArray_Resize(codes, 8 * (at + len(text) + 1))
    cdef Py_UCS4* output = <Py_UCS4*>PyByteArray_AS_STRING(codes)
    for character in text:
        if character in "\t\n\r":
            return put_cell(codes, start, " ".join(text.split()))
        output[at] = character
        at += 1
    output[at] = "\t"
    return at + 1

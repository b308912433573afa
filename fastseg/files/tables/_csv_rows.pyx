"""Copy regular rows of CSV with one more cell, without the GIL and with no Python object for a row.

Anything irregular is left to delimited.py, which the tests compare this with.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport free, malloc
from libc.string cimport memchr, memcpy


cdef enum:
    QUOTE = 34
    CR = 13
    LF = 10
    TAB = 9
    MAX_ROWS = 16384  # of one batch


cdef struct Span:
    Py_ssize_t start, end


cdef inline bint ends_line(uint8_t byte) noexcept nogil:
    return byte == LF or byte == CR


cdef inline Py_ssize_t cell_end(
    const uint8_t* data, Py_ssize_t at, Py_ssize_t size, uint8_t delimiter
) noexcept nogil:
    """Where the delimiter or line end after a cell is. `size` if there is none, or the cell is irregular."""
    if at < size and data[at] == QUOTE:
        at += 1
        while at < size:
            if data[at] == QUOTE:
                at += 1
                if at == size or data[at] != QUOTE:
                    return at if at < size and (data[at] == delimiter or ends_line(data[at])) else size
            elif delimiter == TAB and ends_line(data[at]):  # it may be TSV with no quoting
                return size
            at += 1
        return size
    while at < size and data[at] != delimiter and not ends_line(data[at]):
        at += 1
    return at


cdef inline uint8_t* put(uint8_t* cursor, const uint8_t* data, Py_ssize_t size) noexcept nogil:
    memcpy(cursor, data, size)
    return cursor + size


cdef inline uint8_t* put_unquoted(uint8_t* cursor, const uint8_t* data, Span cell) noexcept nogil:
    cdef Py_ssize_t at = cell.start + 1
    if cell.start == cell.end or data[cell.start] != QUOTE:
        return put(cursor, data + cell.start, cell.end - cell.start)
    while at < cell.end - 1:
        cursor[0] = data[at]
        cursor += 1
        at += 1 + (data[at] == QUOTE)
    return cursor


cdef inline uint8_t* put_quoted(
    uint8_t* cursor, const uint8_t* text, Py_ssize_t size, uint8_t delimiter
) noexcept nogil:
    cdef Py_ssize_t at
    cdef uint8_t is_special = 0
    for at in range(size):
        is_special |= (text[at] == delimiter) | (text[at] == QUOTE) | (text[at] == LF) | (text[at] == CR)
    if not is_special:
        return put(cursor, text, size)
    cursor[0] = QUOTE
    for at in range(size):
        cursor[1] = text[at]
        cursor[2] = QUOTE
        cursor += 1 + (text[at] == QUOTE)
    cursor[1] = QUOTE
    return cursor + 2


cdef inline bint may_be_misread(const uint8_t* text, Py_ssize_t size) noexcept nogil:
    """As a formula, a number or a date."""
    if size and memchr(b"=+-@", text[0], 4):
        return True
    return size > 1 and c"0" <= text[0] <= c"9" and c"0" <= text[size - 1] <= c"9"


cdef class RegularRows:
    """The complete rows from `start` on that are blank, or have `width` cells in the standard's quotes."""

    cdef bytes data
    cdef uint8_t delimiter
    cdef Span rows[MAX_ROWS]
    cdef Py_ssize_t count
    cdef readonly Py_ssize_t end, size
    cdef readonly bytes texts, offsets  # one column's cells in UTF-8, and their int64 bounds

    def __cinit__(
        self, bytes data not None, size_t start, uint8_t delimiter, Py_ssize_t width, Py_ssize_t column
    ):
        if start > <size_t>len(data) or delimiter == QUOTE:
            raise ValueError("the start is past the data, or the delimiter is a quote")
        self.data, self.delimiter, self.end = data, delimiter, start
        cdef const uint8_t* text = data
        cdef Py_ssize_t size = len(data)
        cdef int64_t* offsets = <int64_t*>malloc((MAX_ROWS + 1) * sizeof(int64_t) + size - start)
        if not offsets:
            raise MemoryError
        cdef uint8_t* texts = <uint8_t*>(offsets + MAX_ROWS + 1)
        try:
            with nogil:
                self.scan(text, size, width, column, offsets, texts)
            self.size = self.end - start
            self.texts = PyBytes_FromStringAndSize(<char*>texts, offsets[self.count])
            self.offsets = PyBytes_FromStringAndSize(<char*>offsets, (self.count + 1) * sizeof(int64_t))
        finally:
            free(offsets)

    cdef void scan(
        self, const uint8_t* data, Py_ssize_t size, Py_ssize_t width, Py_ssize_t column, int64_t* offsets,
        uint8_t* texts,
    ) noexcept nogil:
        cdef Py_ssize_t at, end, cells
        cdef Span wanted
        offsets[0] = 0
        while self.count < MAX_ROWS:
            at, cells, wanted.start, wanted.end = self.end, 0, 0, 0
            while True:
                end = cell_end(data, at, size, self.delimiter)
                if end == size:
                    return
                if cells == column:
                    wanted.start, wanted.end = at, end
                at, cells = end + 1, cells + 1
                if ends_line(data[end]):
                    break
            if cells != width and end > self.end:
                return
            self.rows[self.count].start, self.rows[self.count].end = self.end, end
            offsets[self.count + 1] = put_unquoted(texts + offsets[self.count], data, wanted) - texts
            self.count += 1
            self.end = at + (data[end] == CR and at < size and data[at] == LF)

    def with_cells(
        self, const int64_t[::1] offsets, const uint8_t[::1] cells, bytes line_end not None, protect
    ):
        """The rows, each with its new cell. `protect` may put one character before a cell."""
        cdef Py_ssize_t row, size, end_size = len(line_end)
        if offsets.shape[0] != self.count + 1:
            raise ValueError("there is not a cell for each row")
        for row in range(self.count):
            if not 0 <= offsets[row] <= offsets[row + 1] <= cells.shape[0]:
                raise ValueError("the cells do not fit their data")
        cdef const uint8_t* data = self.data
        cdef const uint8_t* ending = line_end
        cdef const uint8_t* cell
        cdef bytes protected
        cdef Span span
        # A cell's quotes double. It gains a delimiter, a protecting character and two quotes.
        size = self.size + 2 * cells.shape[0] + self.count * (end_size + 5) + 1
        cdef uint8_t* output = <uint8_t*>malloc(size)
        cdef uint8_t* cursor = output
        if not output:
            raise MemoryError
        try:
            with nogil:
                for row in range(self.count):
                    span = self.rows[row]
                    if span.end > span.start:
                        cursor = put(cursor, data + span.start, span.end - span.start)
                        cursor = put(cursor, &self.delimiter, 1)
                        size = offsets[row + 1] - offsets[row]
                        cell = &cells[offsets[row]] if size else data
                        if may_be_misread(cell, size):
                            with gil:
                                protected = protect(cell[:size].decode()).encode()
                                if not (len(protected) <= size + 1 and protected.endswith(cell[:size])):
                                    raise ValueError("protecting a cell may only put a character before it")
                                cell, size = protected, len(protected)
                        cursor = put_quoted(cursor, cell, size, self.delimiter)
                    cursor = put(cursor, ending, end_size)
            return PyBytes_FromStringAndSize(<char*>output, cursor - output)
        finally:
            free(output)

"""Writes a column of tokens as JSON arrays, with no Python object per token."""
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.unicode cimport Py_UNICODE_ISSPACE
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memcpy


cdef enum:
    ESCAPE_SIZE = 6  # \u001f
    TOKEN_FRAME = 4  # two quotation marks, a comma and a space

cdef const char* HEX = "0123456789abcdef"


cdef inline uint32_t first_code(const uint8_t* text, Py_ssize_t size) noexcept:
    """The code point at `text` if it takes at most three bytes, as all whitespace does; otherwise 0xFFFD."""
    if text[0] < 0x80:
        return text[0]
    if text[0] >> 5 == 6 and size > 1:
        return (text[0] & 31) << 6 | text[1] & 63
    if text[0] >> 4 == 14 and size > 2:
        return (text[0] & 15) << 12 | (text[1] & 63) << 6 | text[2] & 63
    return 0xFFFD


cdef inline uint8_t* write_string(const uint8_t* text, Py_ssize_t size, uint8_t* cursor) noexcept:
    cdef Py_ssize_t index = 0
    cdef uint32_t code
    cdef uint8_t byte
    cursor[0] = c'"'
    cursor += 1
    while index < size:
        byte = text[index]
        if byte < 0x20 or byte == 0xC2 or byte == 0xE2:
            code = first_code(text + index, size - index)
            # JSON allows the last three raw, but str.splitlines and some editors end a line at them.
            if code < 0x20 or code in (0x85, 0x2028, 0x2029):
                memcpy(cursor, b"\\u00", 4)
                cursor[2] = HEX[code >> 12]
                cursor[4], cursor[5] = HEX[code >> 4 & 15], HEX[code & 15]
                cursor += ESCAPE_SIZE
                index += 1 + (byte > 0x7F) + (byte > 0xDF)
                continue
        elif byte == c'"' or byte == c"\\":
            cursor[0] = c"\\"
            cursor += 1
        cursor[0] = byte
        cursor += 1
        index += 1
    cursor[0] = c'"'
    return cursor + 1


def json_arrays(const int64_t[::1] rows, const int64_t[::1] ends, const uint8_t[::1] data):
    """A JSON array in UTF-8 for each row of `Segmenter._cut_column`, without the tokens of whitespace."""
    cdef Py_ssize_t row, token, size
    for token in range(ends.shape[0] - 1):
        if not 0 <= ends[token] < ends[token + 1] <= data.shape[0]:
            raise ValueError("the tokens do not fit their data")
    cdef uint8_t* output = <uint8_t*>malloc(ESCAPE_SIZE * data.shape[0] + TOKEN_FRAME * ends.shape[0] + 2)
    cdef uint8_t* cursor
    if not output:
        raise MemoryError
    arrays = []
    try:
        for row in range(rows.shape[0] - 1):
            if not 0 <= rows[row] <= rows[row + 1] < ends.shape[0]:
                raise ValueError("the rows do not fit their tokens")
            output[0], cursor = c"[", output + 1
            for token in range(rows[row], rows[row + 1]):
                size = ends[token + 1] - ends[token]
                if not Py_UNICODE_ISSPACE(first_code(&data[ends[token]], size)):
                    if cursor > output + 1:
                        memcpy(cursor, b", ", 2)
                        cursor += 2
                    cursor = write_string(&data[ends[token]], size, cursor)
            cursor[0] = c"]"
            arrays.append(PyBytes_FromStringAndSize(<char*>output, cursor + 1 - output))
    finally:
        free(output)
    return arrays

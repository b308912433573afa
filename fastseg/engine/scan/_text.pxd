from libc.stdint cimport int16_t, int64_t, uint8_t, uint32_t

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


cdef enum:
    UTF8 = 0

ctypedef struct Offsets:  # ascending character offsets into the whole text, consumed piece by piece
    const int64_t* next
    const int64_t* end

ctypedef struct Text:
    const uint8_t* data
    int width  # bytes a character, or UTF8
    Py_ssize_t size  # in characters, or in bytes for UTF8; so is the position
    Py_ssize_t position
    Py_ssize_t slack  # bytes after the text that may be read
    Py_ssize_t invalid_at  # -1 unless decoding failed
    Offsets spans  # starts and ends of what the user's patterns matched
    Offsets given_ends  # token ends chosen outside the kernels
    const int16_t* given_scores  # an addition for each gap, or NULL


cdef inline Text text_of(const void* data, int width, Py_ssize_t size) noexcept nogil:
    return Text(<const uint8_t*>data, width, size, 0, 0, -1, Offsets(NULL, NULL), Offsets(NULL, NULL), NULL)


cdef inline int utf8_size(uint8_t lead) noexcept nogil:
    return 1 if lead < 0x80 else 2 if lead < 0xE0 else 3 if lead < 0xF0 else 4


cdef inline int decode_utf8(const uint8_t* data, Py_ssize_t left, uint32_t* code) noexcept nogil:
    """The size of the character at `data`, or 0 if it is not valid."""
    cdef int size = utf8_size(data[0]), index
    cdef uint32_t value = data[0]
    if size > 1:
        if size > left or not 0xC2 <= value <= 0xF4:
            return 0
        value &= 0x7F >> size
        for index in range(1, size):
            if data[index] & 0xC0 != 0x80:
                return 0
            value = value << 6 | data[index] & 0x3F
        if size == 3 and (value < 0x800 or 0xD800 <= value < 0xE000):
            return 0
        if size == 4 and not 0x10000 <= value <= 0x10FFFF:
            return 0
    code[0] = value
    return size


cdef inline int encode_utf8(uint32_t code, uint8_t* data) noexcept nogil:
    if code < 0x80:
        data[0] = code
        return 1
    cdef int size = 2 if code < 0x800 else 3 if code < 0x10000 else 4, index
    for index in range(size - 1, 0, -1):
        data[index] = 0x80 | code & 0x3F
        code >>= 6
    data[0] = <uint8_t>(0xF00 >> size | code)
    return size


cdef inline void encode_codes(
    const uint32_t* codes, Py_ssize_t count, uint8_t* data, uint32_t* byte_offsets,
) noexcept nogil:
    """`byte_offsets` gets one more than `count`: the size."""
    cdef Py_ssize_t position, size = 0
    for position in range(count):
        byte_offsets[position] = size
        size += encode_utf8(codes[position], data + size)
    byte_offsets[count] = size


cdef inline Py_ssize_t extent(const Text* text, const Workspace* space, Py_ssize_t position) noexcept nogil:
    """How much of the text the piece's first `position` characters take."""
    if text.width == UTF8:
        return space.byte_offsets[position]
    return space.written.places[position] if space.written.places else position


cdef int read_window(const Tables* tables, Text* text, Workspace* space, Py_ssize_t limit) except -1 nogil
cdef void end_piece(Workspace* space, Py_ssize_t length) noexcept nogil

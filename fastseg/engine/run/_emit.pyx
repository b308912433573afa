"""Turns token offsets into output: Python strings, UTF-8 lines or Arrow buffers."""
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.list cimport PyList_New
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcpy

from fastseg.engine._workspace cimport push, room
from fastseg.engine.run._packing cimport PACK_SLACK, Pack, may_pack, pack_lines
from fastseg.engine.run._pieces cimport start_text
from fastseg.engine.run._pipeline cimport is_dropped, next_piece
from fastseg.engine.scan._text cimport UTF8, text_of
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport prefetch, unlikely
from fastseg.native._records cimport WHITESPACE


cdef extern from "Python.h":
    PyObject* PyUnicode_FromKindAndData(int kind, const void* data, Py_ssize_t size) except NULL
    PyObject* PyUnicode_New(Py_ssize_t size, Py_UCS4 highest) except NULL
    uint16_t* PyUnicode_2BYTE_DATA(PyObject* string)
    void PyList_SET_ITEM(object list, Py_ssize_t index, PyObject* item)
    void Py_INCREF(PyObject* item)
    void Py_XDECREF(PyObject* item)

cdef enum:
    CACHE_BITS = 13
    SHORT_TOKEN = 16  # bytes copied at once, which needs no call and no branch on the size

ctypedef struct CachedString:
    uint64_t key  # up to three code points of 21 bits, each plus one
    PyObject* string

# Making a str costs as much as segmenting its characters, so short words reuse one. The GIL guards this.
cdef CachedString CACHE[1 << CACHE_BITS]
cdef uint64_t[4] KEY_MASKS = [0, (1ULL << 21) - 1, (1ULL << 42) - 1, (1ULL << 63) - 1]


cdef inline CachedString* cache_slot(uint64_t key) noexcept:
    return CACHE + (scramble(key) >> (64 - CACHE_BITS))


cdef inline PyObject* new_string(const uint32_t* codes, Py_ssize_t length) except NULL:
    cdef uint32_t bits = 0
    cdef Py_ssize_t index
    for index in range(length):
        bits |= codes[index]
    if not 0x100 <= bits <= 0xFFFF:
        return PyUnicode_FromKindAndData(4, codes, length)
    cdef PyObject* string = PyUnicode_New(length, 0xFFFF)
    for index in range(length):
        PyUnicode_2BYTE_DATA(string)[index] = <uint16_t>codes[index]
    return string


cdef list piece_strings(const Job* job, const Workspace* space):
    """The tokens of a piece. A first pass prefetches the cache's slots, a second the strings in them."""
    cdef const int32_t* ends = space.ends
    cdef const uint32_t* codes
    cdef uint64_t* keys = space.emit.keys
    cdef CachedString* slot
    cdef PyObject* string
    cdef Py_ssize_t token, length
    cdef list strings = PyList_New(space.token_count)
    for token in range(space.token_count):
        codes, length = space.codes + ends[token - 1], ends[token] - ends[token - 1]
        keys[token] = (
            (codes[0] + 1) | <uint64_t>(codes[1] + 1) << 21 | <uint64_t>(codes[2] + 1) << 42
        ) & KEY_MASKS[length if length < 4 else 0]
        prefetch(cache_slot(keys[token]))
    for token in range(space.token_count):
        prefetch(cache_slot(keys[token]).string)
    for token in range(space.token_count):
        slot = cache_slot(keys[token])
        if slot.key == keys[token] and keys[token]:
            string = slot.string
            Py_INCREF(string)
        else:
            string = new_string(space.codes + ends[token - 1], ends[token] - ends[token - 1])
            if keys[token]:
                Py_XDECREF(slot.string)
                Py_INCREF(string)
                slot[0] = CachedString(keys[token], string)
        PyList_SET_ITEM(strings, token, string)
    if drops_tokens(job):
        return [strings[token] for token in range(space.token_count) if not is_dropped(job, space, token)]
    return strings


cdef class Buffer:
    """Bytes that a kernel wrote, readable through the buffer protocol without a copy."""

    def __dealloc__(self):
        free(self.vector.items)

    def __getbuffer__(self, Py_buffer* view, int flags):
        room(&self.vector, 0, 1)  # an empty buffer still needs an address
        PyBuffer_FillInfo(view, self, self.vector.items, self.vector.size, 1, flags)


cdef int write_plain_piece(
    const Workspace* space, const uint8_t* data, uint8_t mark, Vector* output,
) except -1 nogil:
    """`write_piece` for the usual case, and for a pack. It reads up to SHORT_TOKEN bytes past the piece."""
    cdef const int32_t* ends = space.ends
    cdef const uint32_t* byte_offsets = space.byte_offsets
    cdef const uint8_t* classes = space.classes
    cdef Py_ssize_t token, start = 0, first = 0, last, count = space.token_count
    cdef uint8_t* cursor = <uint8_t*>room(output, byte_offsets[ends[count - 1]] + count + SHORT_TOKEN, 1)
    cdef uint8_t* line = cursor
    for token in range(count):
        last = byte_offsets[ends[token]]
        if not unlikely(classes[start] == WHITESPACE):
            memcpy(cursor, data + first, SHORT_TOKEN)
            if unlikely(last - first > SHORT_TOKEN):
                memcpy(cursor, data + first, last - first)
            cursor += last - first + 1
            (cursor - 1)[0] = mark
        else:
            while first < last:
                if data[first] == c"\n":
                    cursor -= cursor > line
                    cursor[0] = c"\n"
                    cursor += 1
                    line = cursor
                    first += 1  # a pack has two for each line
                first += 1
        start, first = ends[token], last
    output.size = cursor - <uint8_t*>output.items
    return 0


cdef int write_piece(
    const Job* job, const Workspace* space, const uint8_t* data, const uint8_t* separator,
    Py_ssize_t separator_size, Vector* output,
) except -1 nogil:
    """Write each token and a separator after it, leaving out whitespace."""
    cdef Py_ssize_t token, first, size
    cdef uint8_t* cursor
    for token in range(space.token_count):
        if space.classes[space.ends[token - 1]] != WHITESPACE and not is_dropped(job, space, token):
            first = space.byte_offsets[space.ends[token - 1]]
            size = space.byte_offsets[space.ends[token]] - first
            cursor = <uint8_t*>room(output, size + separator_size, 1)
            memcpy(cursor, data + first, size)
            memcpy(cursor + size, separator, separator_size)
            output.size += size + separator_size
    return 0


cdef Py_ssize_t write_pack(
    Job* job, Workspace* space, const uint8_t* data, Py_ssize_t size, uint8_t mark, Vector* output,
) except -1 nogil:
    """Segment the first lines together. Returns their size, or 0 if the first is long or one is invalid."""
    cdef Pack pack
    cdef Py_ssize_t used = pack_lines(&pack, data, size)
    cdef Text text = text_of(pack.data, UTF8, pack.size)
    text.slack = PACK_SLACK
    if not next_piece(job, &text, space):
        return 0
    write_plain_piece(space, pack.data, mark, output)
    return used


cdef Py_ssize_t write_lines(
    Job* job, Workspace* space, const uint8_t* data, Py_ssize_t size, const uint8_t* separator,
    Py_ssize_t separator_size, Vector* output,
) except -2 nogil:
    """Segment lines of UTF-8. Returns the offset of the first invalid byte, or -1."""
    cdef Py_ssize_t start = 0, line_start, used
    cdef const uint8_t* newline
    cdef Text text
    cdef bint is_plain = separator_size == 1 and not drops_tokens(job)
    cdef bint packs = is_plain and may_pack(job)
    room(output, size + size // 3, 1)
    while start < size:
        used = write_pack(job, space, data + start, size - start, separator[0], output) if packs else 0
        if used:
            start += used
            continue
        newline = <const uint8_t*>memchr(data + start, c"\n", size - start)
        text = text_of(data + start, UTF8, (newline if newline else data + size) - (data + start))
        text.slack = size - start - text.size
        line_start = output.size
        start_text(job, &text, space)
        while next_piece(job, &text, space):
            if is_plain and text.slack + text.size - text.position >= SHORT_TOKEN:
                write_plain_piece(space, text.data + space.origin, separator[0], output)
            else:
                write_piece(job, space, text.data + space.origin, separator, separator_size, output)
        if text.invalid_at >= 0:
            return start + text.invalid_at
        if output.size > line_start:
            output.size -= separator_size
        (<uint8_t*>push(output, 1))[0] = c"\n"
        start += text.size + 1
    return -1


cdef int write_row(Job* job, Workspace* space, Text* text, Vector* offsets, Vector* output) except -1 nogil:
    """Append a UTF-8 text's tokens to `output`, and where each ends there to `offsets`, as int64."""
    cdef Py_ssize_t token, first, size
    cdef int64_t* ends
    start_text(job, text, space)
    while next_piece(job, text, space):
        size = text.position - space.origin
        room(output, size, 1)
        ends = <int64_t*>room(offsets, 8 * space.token_count, 1)
        if not drops_tokens(job):
            memcpy(<uint8_t*>output.items + output.size, text.data + space.origin, size)
            for token in range(space.token_count):
                ends[token] = output.size + space.byte_offsets[space.ends[token]]
            output.size += size
            offsets.size += 8 * space.token_count
            continue
        for token in range(space.token_count):
            if not is_dropped(job, space, token):
                first = space.byte_offsets[space.ends[token - 1]]
                size = space.byte_offsets[space.ends[token]] - first
                memcpy(<uint8_t*>output.items + output.size, text.data + space.origin + first, size)
                output.size += size
                ends[0] = output.size
                ends += 1
                offsets.size += 8
    return 0

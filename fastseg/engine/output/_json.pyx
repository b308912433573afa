"""JSON arrays of tokens, as strings or as objects, spaced as Python's json module spaces them."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memchr, memcpy

from fastseg.engine.output._buffer cimport Pen, append, lift, pen_on, put, put_byte, put_padded, reserve
from fastseg.engine.output._format cimport NUMBER_SIZE, Spellings, put_name, put_number, ready_numbers
from fastseg.engine.output._texts cimport Item
from fastseg.engine.run._tokens cimport KINDS, NO_SPACES
from fastseg.native._portable cimport unlikely


cdef enum:
    ESCAPE_SIZE = 6  # \u001f
    OBJECT_FRAME = 48 + 2 * NUMBER_SIZE
    STRIDE = 4096  # bytes of a line that are checked for escapes at once

cdef const char* HEX = "0123456789abcdef"
cdef const char* SHORT = '"\\\b\f\n\r\t'
cdef const char* SHORT_LETTERS = '"\\bfnrt'


cdef inline bint needs_escapes(const uint32_t* codes, Py_ssize_t count) noexcept nogil:
    """With no early exit, so that the compiler makes vector code of it."""
    cdef uint32_t code, found = 0
    cdef Py_ssize_t index
    for index in range(count):
        code = codes[index]
        found |= (
            (<int32_t>code < 0x20) | (code == c'"') | (code == c"\\") | (code == 0x85) | (code >> 1 == 0x1014)
            | (code >> 11 == 0x1B)
        )
    return found


cdef inline bint may_need_escapes(const uint8_t* text, Py_ssize_t size) noexcept nogil:
    """The same for valid UTF-8, of which `size` + 2 bytes are read."""
    cdef uint8_t byte, found = 0
    cdef Py_ssize_t index
    for index in range(size):
        byte = text[index]
        found |= (
            (byte < 0x20) | (byte == c'"') | (byte == c"\\") | (byte == 0xC2)
            | ((byte == 0xE2) & (text[index + 2] | 1 == 0xA9))
        )
    return found


cdef uint8_t* write_escaped(uint8_t* at, const uint8_t* text, Py_ssize_t size, bint brief) noexcept nogil:
    """JSON allows U+0085, U+2028 and U+2029 raw, but str.splitlines and some editors end a line at them."""
    cdef Py_ssize_t index = 0, used
    cdef const char* listed
    cdef uint32_t code
    while index < size:
        code, used = text[index], 1
        if code == 0xC2 and index + 1 < size and text[index + 1] == 0x85:
            code, used = 0x85, 2
        elif (code == 0xE2 or code == 0xED) and index + 2 < size:
            code = (code & 15) << 12 | (text[index + 1] & 63) << 6 | text[index + 2] & 63
            used = 3 if code >> 1 == 0x1014 or code >> 11 == 0x1B else 0  # the latter is a lone surrogate
        elif code >= 0x20 and code != c'"' and code != c"\\":
            used = 0
        if not used:
            at[0] = text[index]
            at += 1
            index += 1
            continue
        index += used
        listed = <const char*>memchr(SHORT, code, 7 if brief else 2) if used == 1 else NULL
        at[0], at[1] = c"\\", SHORT_LETTERS[listed - SHORT] if listed else c"u"
        if not listed:
            at[2], at[3] = HEX[code >> 12], HEX[code >> 8 & 15]
            at[4], at[5] = HEX[code >> 4 & 15], HEX[code & 15]
        at += 2 if listed else ESCAPE_SIZE
    return at


cdef class JsonArrays(Format):
    """With `kind_names` each token is an object, and whitespace is kept.

    Without `short_escapes`, every control character is written by its number.
    """

    def __init__(self, Names kind_names, bint short_escapes=True, **settings):
        Format.__init__(self, **settings)
        self.kind_names, self.short_escapes = kind_names, short_escapes
        self.wants |= NO_SPACES if kind_names is None else KINDS

    cdef int begin(self, const Item* item, Py_ssize_t index) except -1 nogil:
        self.has_token = False
        return append(&self.output.vector, b"[", 1)

    cdef int add(self, const Tokens* tokens) except -1 nogil:
        cdef bint escapes = needs_escapes(tokens.codes + tokens.first, tokens.last - tokens.first)
        if not tokens.count:
            return 0
        if self.has_token:
            append(&self.output.vector, b", ", 2)
        if self.kind_names is None:
            self.add_strings(tokens, escapes)
        else:
            self.add_objects(tokens, escapes)
        self.output.vector.size -= 2  # each token has put a comma after itself
        self.has_token = True
        return 0

    cdef int add_strings(self, const Tokens* given, bint escapes) except -1 nogil:
        cdef Tokens tokens = given[0]  # a copy, which the compiler knows that no store changes
        cdef Pen pen = pen_on(&self.output.vector)
        cdef Spellings tags = Spellings(NULL, NULL, 0)
        cdef const uint32_t* numbers = given.tags[self.side]
        cdef Py_ssize_t token, first, size
        if self.tag_names is not None:
            tags = self.tag_names.spellings
        for token in range(tokens.count):
            first = tokens.byte_offsets[tokens.starts[token]]
            size = tokens.byte_offsets[tokens.ends[token]] - first
            reserve(&pen, ESCAPE_SIZE * size + tags.longest + 4)
            put_byte(&pen, c'"')
            if unlikely(escapes):
                pen.at = write_escaped(pen.at, tokens.utf8 + first, size, self.short_escapes)
            else:
                put_padded(&pen, tokens.utf8 + first, size)
            if tags.data:
                put_name(&pen, tags, numbers[token])
            put(&pen, b'", ', 3)
        lift(&pen)
        return 0

    cdef int add_objects(self, const Tokens* given, bint escapes) except -1 nogil:
        cdef Tokens tokens = given[0]
        cdef Pen pen = pen_on(&self.output.vector)
        cdef Spellings kinds = self.kind_names.spellings, tags = Spellings(NULL, NULL, 0)
        cdef const uint32_t* numbers = given.tags[self.side]
        cdef const uint32_t* ready = ready_numbers()
        cdef Py_ssize_t token, first, size
        if self.tag_names is not None:
            tags = self.tag_names.spellings
        for token in range(tokens.count):
            first = tokens.byte_offsets[tokens.starts[token]]
            size = tokens.byte_offsets[tokens.ends[token]] - first
            reserve(&pen, ESCAPE_SIZE * size + kinds.longest + tags.longest + OBJECT_FRAME)
            put(&pen, b'{"text": "', 10)
            if unlikely(escapes):
                pen.at = write_escaped(pen.at, tokens.utf8 + first, size, self.short_escapes)
            else:
                put_padded(&pen, tokens.utf8 + first, size)
            put(&pen, b'", "start": ', 12)
            put_number(&pen, ready, tokens.origin + tokens.starts[token])
            put(&pen, b', "end": ', 9)
            put_number(&pen, ready, tokens.origin + tokens.ends[token])
            put(&pen, b', "kind": "', 11)
            put_name(&pen, kinds, tokens.kinds[token])
            if tags.data:
                put_name(&pen, tags, numbers[token])
            put(&pen, b'"}, ', 4)
        lift(&pen)
        return 0

    cdef int finish(self) except -1 nogil:
        return self.close(b"]", 1)

    cdef int close(self, const char* brackets, Py_ssize_t size) except -1 nogil:
        append(&self.output.vector, brackets, size)
        return Format.finish(self)


cdef class JsonLines(JsonArrays):
    """{"text": the line, "tokens": the array}."""

    cdef int begin(self, const Item* item, Py_ssize_t index) except -1 nogil:
        cdef Pen pen = pen_on(&self.output.vector)
        cdef const uint8_t* text = item.data
        cdef Py_ssize_t size, left = item.size
        reserve(&pen, 10)
        put(&pen, b'{"text": "', 10)
        while left:
            size = min(left, STRIDE)
            while size < left and size < STRIDE + 3 and text[size] & 0xC0 == 0x80:
                size += 1
            reserve(&pen, ESCAPE_SIZE * size)
            memcpy(pen.at, text, size)  # checked in the copy, which may be read past its end
            if may_need_escapes(pen.at, size):
                pen.at = write_escaped(pen.at, text, size, True)
            else:
                pen.at += size
            text += size
            left -= size
        reserve(&pen, 13)
        put(&pen, b'", "tokens": ', 13)
        lift(&pen)
        return JsonArrays.begin(self, item, index)

    cdef int finish(self) except -1 nogil:
        return self.close(b"]}", 2)

"""CoNLL-U: a sentence for each text that has a token."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memcpy

from fastseg.engine.output._buffer cimport Pen, append, lift, pen_on, put, put_byte, put_padded, reserve
from fastseg.engine.output._format cimport (
    NUMBER_SIZE, Format, Spellings, put_name, put_number, ready_numbers, write_syllables,
)
from fastseg.engine.output._texts cimport Item
from fastseg.engine.run._tokens cimport NO_SPACES, Tokens
from fastseg.engine.scan._text cimport decode_utf8
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport WHITESPACE


cdef enum:
    ROW_FRAME = 40 + NUMBER_SIZE

# The last column, by whether the next token touches this one. The padding is for `put_padded`.
cdef const char* SPACED = "_\n              "
cdef const char* UNSPACED = "SpaceAfter=No\n  "


cdef extern from "Python.h":
    bint is_space "Py_UNICODE_ISSPACE"(uint32_t code) noexcept nogil


cdef inline bint has_whitespace(const uint8_t* classes, Py_ssize_t count) noexcept nogil:
    cdef uint8_t found = 0
    cdef Py_ssize_t index
    for index in range(count):
        found |= classes[index] == WHITESPACE
    return found


cdef uint8_t* write_line(uint8_t* at, const uint8_t* text, Py_ssize_t size) noexcept nogil:
    """The text without the whitespace around it, and with a space for each tab or line break."""
    cdef uint8_t* start = at
    cdef uint8_t* solid_end = at
    cdef Py_ssize_t index = 0, used
    cdef uint32_t code = 0
    while index < size:
        if 0xE4 <= text[index] <= 0xEF and index + 3 <= size:  # no such character is whitespace
            memcpy(at, text + index, 3)
            at = solid_end = at + 3
            index += 3
            continue
        used = decode_utf8(text + index, size - index, &code)
        if not used:  # the engine will say so
            break
        if not is_space(code):
            memcpy(at, text + index, used)
            at = solid_end = at + used
        elif at > start and (code < 0x1F or code in (0x85, 0x2028, 0x2029)):
            at[0] = c" "
            at += 1
        elif at > start:
            memcpy(at, text + index, used)
            at += used
        index += used
    return solid_end


cdef class Conllu(Format):
    """`tag_names` spells both tag sets. If tokens are dropped, a first pass makes `# text` of the rest."""

    cdef Py_ssize_t first_id
    cdef bint drops
    cdef bint has_text  # whether the first pass is over
    cdef const Item* item
    cdef Py_ssize_t sentence_id
    cdef Py_ssize_t count
    cdef Py_ssize_t last_end

    def __init__(self, Py_ssize_t first_id, bint drops, **settings):
        Format.__init__(self, **settings)
        self.first_id, self.drops = first_id, drops
        self.wants |= NO_SPACES

    cdef int begin(self, const Item* item, Py_ssize_t index) except -1 nogil:
        self.item, self.sentence_id, self.count = item, self.first_id + index, 0
        return 0

    cdef int add(self, const Tokens* tokens) except -1 nogil:
        if not tokens.count:
            return 0
        if not (self.count or self.has_text):
            self.add_comments()
        return self.add_text(tokens) if self.drops and not self.has_text else self.add_rows(tokens)

    cdef int add_comments(self) except -1 nogil:
        cdef Pen pen = pen_on(&self.output.vector)
        reserve(&pen, self.item.size + ROW_FRAME)
        put(&pen, b"# sent_id = ", 12)
        put_number(&pen, ready_numbers(), self.sentence_id)
        put(&pen, b"\n# text = ", 10)
        if not self.drops:
            pen.at = write_line(pen.at, self.item.data, self.item.size)
            put_byte(&pen, c"\n")
        lift(&pen)
        return 0

    cdef int add_text(self, const Tokens* tokens) except -1 nogil:
        cdef Pen pen = pen_on(&self.output.vector)
        cdef Py_ssize_t token
        cdef int32_t start, end
        for token in range(tokens.count):
            start, end = tokens.starts[token], tokens.ends[token]
            reserve(&pen, tokens.byte_offsets[end] - tokens.byte_offsets[start] + 1)
            if self.count and (tokens.origin + start != self.last_end or tokens.classes[start] == WHITESPACE):
                put_byte(&pen, c" ")
            pen.at = write_syllables(pen.at, tokens, start, end, c" ")
            self.count, self.last_end = self.count + 1, tokens.origin + end
        lift(&pen)
        return 0

    cdef int add_rows(self, const Tokens* given) except -1 nogil:
        """A row's last column waits for the next token, which may be in the next piece."""
        cdef Tokens tokens = given[0]
        cdef Pen pen = pen_on(&self.output.vector)
        cdef Spellings tags = Spellings(NULL, NULL, 0)
        cdef const uint32_t* ready = ready_numbers()
        cdef Py_ssize_t token, first, size, count = self.count, last_end = self.last_end
        cdef bint touches
        cdef bint is_spaced = has_whitespace(tokens.classes + tokens.first, tokens.last - tokens.first)
        cdef int32_t start, end
        if self.tag_names is not None:
            tags = self.tag_names.spellings
        for token in range(tokens.count):
            start, end = tokens.starts[token], tokens.ends[token]
            first = tokens.byte_offsets[start]
            size = tokens.byte_offsets[end] - first
            reserve(&pen, size + 2 * tags.longest + ROW_FRAME)
            if count:
                touches = tokens.origin + start == last_end and tokens.classes[start] != WHITESPACE
                put_padded(&pen, <const uint8_t*>(UNSPACED if touches else SPACED), 14 if touches else 2)
            count, last_end = count + 1, tokens.origin + end
            put_number(&pen, ready, count)
            put_byte(&pen, c"\t")
            if unlikely(is_spaced) and has_whitespace(tokens.classes + start, end - start):
                pen.at = write_syllables(pen.at, given, start, end, c" ")
            else:
                put_padded(&pen, tokens.utf8 + first, size)
            if tags.data:
                put(&pen, b"\t_", 2)
                put_name(&pen, tags, given.tags[1][token])
                put_name(&pen, tags, given.tags[0][token])
                put(&pen, b"\t_\t_\t_\t_\t", 9)
            else:
                put(&pen, b"\t_\t_\t_\t_\t_\t_\t_\t", 15)
        self.count, self.last_end = count, last_end
        lift(&pen)
        return 0

    cdef int finish(self) except -1 nogil:
        if not self.count:
            return 0
        self.has_text = self.drops and not self.has_text
        if self.has_text:
            append(&self.output.vector, b"\n", 1)
        else:
            append(&self.output.vector, b"_\n\n", 3)
        return self.has_text

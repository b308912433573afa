"""The passes over a text for a Doc, which would be slow in Python."""
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memchr, memset

from fastseg.engine._workspace cimport Vector, room
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport KEEP_DROPPED, KINDS, TAGS, UNIVERSAL_TAGS, Tokens
from fastseg.native._records cimport DATE, TIME

STARTS_TOKEN = 0x80

cdef enum:
    FEW_TOKENS = 32

ctypedef struct Tagged:
    uint64_t start
    uint64_t end
    uint32_t tag  # a place in `ids`
    uint32_t pos


cdef class HeldWords:
    """The user's words of this moment. While they are held, a change goes to a copy."""
    cdef Engine engine
    cdef Call call

    def __cinit__(self, Engine engine not None):
        self.engine, self.call = engine, engine.begin()

    def __del__(self):  # `__dealloc__` might give back a Call that the collector has emptied
        if self.call is not None:
            self.engine.end(self.call)

    def are_current(self):
        return self.engine.users is self.call.users


def token_ends(Engine engine not None, text):
    """`Inner.token_ends` without its two Python frames, which a short text would feel."""
    return engine._token_ends(text)


def kinds_and_spans(Engine engine not None, str text not None, uint32_t wanted):
    """A byte for each character: the kind of its token, with STARTS_TOKEN on the first.

    And (start, end, kind) for the tokens whose kind has a bit in `wanted`, with a date's or a time's joined.
    """
    cdef bytearray kinds = bytearray(len(text))
    cdef uint8_t* written = kinds
    cdef list spans = []
    cdef const Tokens* tokens
    cdef Py_ssize_t token, start, end
    cdef int kind, previous = -1
    cdef uint8_t mark = STARTS_TOKEN
    cdef Call call = engine.begin_result(text, KINDS | KEEP_DROPPED)
    try:
        while tokens := call.next_tokens():
            for token in range(tokens.count):
                start, end = tokens.origin + tokens.starts[token], tokens.origin + tokens.ends[token]
                kind = tokens.kinds[token]
                memset(written + start, kind, end - start)
                written[start] |= mark
                if wanted >> kind & 1:
                    if kind == previous and (kind == DATE or kind == TIME):
                        start = spans.pop()[0]
                    spans.append((start, end, kind))
                previous = kind
    finally:
        engine.end(call)
    return bytes(kinds), spans


def ends_of_kinds(bytes kinds not None):
    """What `token_ends` would give for the text that has these kinds."""
    cdef bytearray ends = bytearray(8 * len(kinds))
    cdef int64_t* written = <int64_t*><char*>ends
    cdef const uint8_t* marked = kinds
    cdef uint8_t mark = STARTS_TOKEN
    cdef Py_ssize_t end, count = 0, length = len(kinds)
    for end in range(1, length + 1):
        written[count] = end
        count += (marked[end] & mark != 0) | (end == length)
    del ends[8 * count:]
    return ends


def spans_of(doc, list candidates not None, Py_ssize_t length):
    """In order, a Span for each (start, end, label) that is whole tokens and overlaps no earlier one."""
    cdef list found = []
    if not candidates:
        return found
    cdef bytearray memory = bytearray(length)
    cdef char* taken = memory
    cdef Py_ssize_t start, end
    for start, end, label in candidates:
        if not 0 <= start < end <= length:
            raise ValueError("a span does not fit the text")
        if label and not memchr(taken + start, 1, end - start):
            span = doc.char_span(start, end, label)
            if span is not None:
                found.append((start, span))
                memset(taken + start, 1, end - start)
    found.sort()
    return [span for _, span in found]


cdef class Tags:
    """The engine's tokens of a text with their two tags, for a Doc that turns out to have the same tokens.

    The methods take `ids`: spaCy's for the two tags of whitespace, and then for each of `names`.
    """
    cdef readonly list names
    cdef Vector tagged

    def __cinit__(self, Engine engine not None, str text not None):
        cdef const Tokens* tokens
        cdef Tagged* made
        cdef Py_ssize_t token
        cdef Call call = engine.begin_result(text, TAGS | UNIVERSAL_TAGS | KEEP_DROPPED)
        try:
            self.names = engine.labeller.names
            while tokens := call.next_tokens():
                made = <Tagged*>room(&self.tagged, tokens.count, sizeof(Tagged))
                self.tagged.size += tokens.count
                for token in range(tokens.count):
                    made.start = tokens.origin + tokens.starts[token]
                    made.end = tokens.origin + tokens.ends[token]
                    made.tag, made.pos = 2 + tokens.tags[0][token], 2 + tokens.tags[1][token]
                    if (<Py_UCS4>tokens.codes[tokens.starts[token]]).isspace():
                        if text[made.start:made.end].isspace():
                            made.tag, made.pos = 0, 1
                    made += 1
        finally:
            engine.end(call)

    def __dealloc__(self):
        free(self.tagged.items)

    def ends(self):
        """What `token_ends` would give."""
        cdef bytearray ends = bytearray(8 * self.tagged.size)
        cdef int64_t* written = <int64_t*><char*>ends
        cdef Py_ssize_t index
        for index in range(self.tagged.size):
            written[index] = (<const Tagged*>self.tagged.items)[index].end
        return ends

    def write(self, rows, list ids not None):
        """Turn each (start, length) of an array of uint64 into the ids of that token's tags.

        False, with the rows spoilt, if they are not the engine's tokens.
        """
        cdef Py_buffer view
        cdef Py_ssize_t index
        PyObject_GetBuffer(rows, &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
        cdef uint64_t* cells = <uint64_t*>view.buf
        try:
            if not self.fill(cells, view.len // 16, len(ids)):
                return False
            for index in range(view.len // 16 * 2):
                cells[index] = ids[cells[index]]
            return True
        finally:
            PyBuffer_Release(&view)

    def set_if_few(self, doc, list ids not None):
        """Tag the tokens one by one, if that is quicker than two arrays are. False if nothing was set."""
        cdef uint64_t cells[2 * FEW_TOKENS]
        cdef Py_ssize_t index, count = len(doc)
        if count > FEW_TOKENS:
            return False
        cdef list tokens = [doc[index] for index in range(count)]
        for index in range(count):
            cells[2 * index], cells[2 * index + 1] = tokens[index].idx, len(tokens[index])
        if not self.fill(cells, count, len(ids)):
            return False
        for index in range(count):
            tokens[index].tag, tokens[index].pos = ids[cells[2 * index]], ids[cells[2 * index + 1]]
        return True

    cdef bint fill(self, uint64_t* row, Py_ssize_t count, size_t id_count) noexcept:
        """Turn each (start, length) into two places in `ids`."""
        cdef const uint64_t* last = row + 2 * count
        cdef Py_ssize_t index
        cdef Tagged token
        for index in range(self.tagged.size):
            token = (<const Tagged*>self.tagged.items)[index]
            if max(token.tag, token.pos) >= id_count:
                return False
            if not token.tag:
                while row < last and row[0] < token.end:  # none, if the Doc keeps it as a word's flag
                    if row[0] + row[1] > token.end:
                        return False
                    row[0], row[1] = token.tag, token.pos
                    row += 2
            elif row == last or row[0] != token.start or row[1] != token.end - token.start:
                return False
            else:
                row[0], row[1] = token.tag, token.pos
                row += 2
        return row == last


def write_sentence_starts(rows, list ends not None, bint overwrite):
    """Fill in the second of each (start, sentence start) of an array of int64: 1 for yes, and -1 for no.

    A sentence that would start inside a token, as in a user word, starts with the next one.
    """
    cdef Py_buffer view
    cdef Py_ssize_t token, sentence = 0
    cdef int64_t end = 0
    PyObject_GetBuffer(rows, &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
    cdef int64_t* row = <int64_t*>view.buf
    try:
        for token in range(view.len // 16):
            if overwrite or not row[2 * token + 1]:
                row[2 * token + 1] = 1 if row[2 * token] >= end else -1
            while end <= row[2 * token] and sentence < len(ends):
                end, sentence = ends[sentence], sentence + 1
    finally:
        PyBuffer_Release(&view)

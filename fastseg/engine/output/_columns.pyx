"""The buffers of an Arrow list of tokens for each text. The output holds the tokens' bytes."""
from libc.stdint cimport int64_t, uint32_t

from fastseg.engine._workspace cimport room
from fastseg.engine.output._buffer cimport Buffer, Pen, append, lift, pen_on, put_padded, reserve
from fastseg.engine.output._format cimport Format, Spellings, put_name
from fastseg.engine.run._tokens cimport KINDS, NO_SPACES, Tokens


cdef inline int64_t* more_numbers(Buffer buffer, Py_ssize_t count) except NULL nogil:
    cdef int64_t* numbers = <int64_t*>room(&buffer.vector, 8 * count, 1)
    buffer.vector.size += 8 * count
    return numbers


cdef class Columns(Format):
    """A tag is written after its word with `attaches_tags`, and otherwise as its number in `tags`."""

    cdef bint attaches_tags
    cdef readonly Buffer byte_ends, starts, ends, kinds, tags

    def __init__(self, bint keep_whitespace, bint with_offsets, bint attaches_tags, **settings):
        Format.__init__(self, cells=True, **settings)
        self.wants |= with_offsets * KINDS | (0 if keep_whitespace else NO_SPACES)
        self.attaches_tags = attaches_tags and self.tag_names is not None
        self.byte_ends = Buffer()
        more_numbers(self.byte_ends, 1)[0] = 0
        if with_offsets:
            self.starts, self.ends, self.kinds = Buffer(), Buffer(), Buffer()
        if self.tag_names is not None and not attaches_tags:
            self.tags = Buffer()

    cdef int add(self, const Tokens* given) except -1 nogil:
        cdef Tokens tokens = given[0]
        cdef Pen pen = pen_on(&self.output.vector)
        cdef Spellings names = Spellings(NULL, NULL, 0)
        cdef const uint32_t* tags = given.tags[self.side]
        cdef int64_t* numbers = more_numbers(self.byte_ends, tokens.count)
        cdef Py_ssize_t token, first, size
        if self.attaches_tags:
            names = self.tag_names.spellings
        for token in range(tokens.count):
            first = tokens.byte_offsets[tokens.starts[token]]
            size = tokens.byte_offsets[tokens.ends[token]] - first
            reserve(&pen, size + names.longest)
            put_padded(&pen, tokens.utf8 + first, size)
            if names.data:
                put_name(&pen, names, tags[token])
            numbers[token] = <char*>pen.at - <char*>pen.vector.items
        lift(&pen)
        if self.tags is not None:
            append(&self.tags.vector, tags, 4 * tokens.count)
        if self.kinds is not None:
            append(&self.kinds.vector, tokens.kinds, tokens.count)
            numbers = more_numbers(self.starts, tokens.count)
            for token in range(tokens.count):
                numbers[token] = tokens.origin + tokens.starts[token]
            numbers = more_numbers(self.ends, tokens.count)
            for token in range(tokens.count):
                numbers[token] = tokens.origin + tokens.ends[token]
        return 0

    cdef int finish(self) except -1 nogil:
        more_numbers(self.cell_ends, 1)[0] = self.byte_ends.vector.size // 8 - 1
        return 0

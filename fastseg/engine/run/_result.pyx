"""Turns each segmented piece into `Tokens`, with what the reader wants and without what the user drops."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memcpy

from fastseg.engine._workspace cimport room
from fastseg.engine.oov._kinds cimport label_tokens
from fastseg.engine.run._job cimport NEEDS_ENDS, NEEDS_WORDS
from fastseg.engine.run._pieces cimport start_text
from fastseg.engine.run._pipeline cimport next_piece
from fastseg.engine.run._tokens cimport (
    BYTES, KEEP_DROPPED, KINDS, NO_SPACES, OVER_READ, SEARCH, TAGS, UNIVERSAL_TAGS,
)
from fastseg.engine.scan._text cimport UTF8, encode_utf8
from fastseg.engine.scan._user_words cimport STOP_WORD, flags_of
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport PUNCTUATION, SYMBOL, WHITESPACE


cdef inline bint is_blank(const uint8_t* classes, int32_t start, int32_t end) noexcept nogil:
    while start < end and classes[start] == WHITESPACE:
        start += 1
    return start == end


cdef inline bint is_dropped(
    const Job* job, const Workspace* space, int32_t start, int32_t end,
) noexcept nogil:
    """Whether a token is a stop word, or punctuation or whitespace that the user does not want."""
    if job.has_stop_words and flags_of(job.users, job.tables, space.codes + start, end - start) & STOP_WORD:
        return True
    if not job.drops_punctuation or (space.has_zones and space.zones[start] & 1):
        return False
    while start < end and space.classes[start] in (PUNCTUATION, SYMBOL, WHITESPACE):
        start += 1
    return start == end


cdef class Result:
    """One call at a time uses it: `want`, then for each text `start`, and `next` until that gives 0."""

    def __dealloc__(self):
        free(self.kept.items)
        free(self.encoded.items)

    cdef int want(self, Job* job, int wants, Labeller labeller) except -1:
        self.wants, self.characters, self.is_ahead = wants, 0, False
        job.needs = NEEDS_WORDS if wants & (KINDS | SEARCH) else NEEDS_ENDS
        if wants & SEARCH and self.searcher is None:
            self.searcher = Searcher()
        if wants & TAGS:
            if self.window is None:
                self.window, self.ahead = TagWindow(), Scratch()
            self.labeller = labeller
            self.window.use(labeller)
        return 0

    cdef int start(self, Job* job, Text* text, Workspace* space) except -1 nogil:
        self.characters, self.is_ahead = 0, False
        return start_text(job, text, space)

    cdef int next(self, Job* job, Text* text, Workspace* space) except -1 nogil:
        """Fill `tokens` for the next piece. Returns 0 when none is left, or at invalid UTF-8."""
        cdef Tokens* tokens = &self.tokens
        if self.is_ahead:
            space[0], self.ahead.space = self.ahead.space, space[0]
        elif text.position == text.size or not next_piece(job, text, space):
            return 0
        tokens.count, tokens.starts, tokens.ends = space.token_count, space.ends - 1, space.ends
        tokens.codes, tokens.classes, tokens.kinds = space.codes, space.classes, space.kinds
        tokens.origin, tokens.first, tokens.last = self.characters, 0, space.ends[space.token_count - 1]
        self.characters += tokens.last
        if self.wants & KINDS:
            label_tokens(job.tables, space, self.label_oov)
        if self.wants & TAGS:
            self.add_tags(job, text, space)
        elif self.wants & SEARCH:
            self.searcher.list_tokens(job, space, self.wants & KINDS, tokens)
        if self.wants & BYTES:
            self.add_bytes(text, space)
        if self.wants & NO_SPACES or (drops_tokens(job) and not self.wants & KEEP_DROPPED):
            self.leave_out(job, space)
        return 1

    cdef int add_tags(self, Job* job, Text* text, Workspace* space) except -1 nogil:
        """A tag depends on the words on both sides, so the next piece is segmented first."""
        self.is_ahead = text.position < text.size and next_piece(job, text, &self.ahead.space)
        return self.window.tag(
            self.labeller, job.tables, &self.tokens, &self.ahead.space if self.is_ahead else NULL,
            self.wants & UNIVERSAL_TAGS,
        )

    cdef int add_bytes(self, const Text* text, Workspace* space) except -1 nogil:
        cdef Tokens* tokens = &self.tokens
        cdef Py_ssize_t position, size = 0
        cdef uint8_t* copy
        tokens.byte_offsets = space.byte_offsets
        if text.width == UTF8:
            size, tokens.utf8 = space.byte_offsets[tokens.last], text.data + space.origin
            if space.origin + size + OVER_READ > text.size + text.slack:
                tokens.utf8 = <uint8_t*>memcpy(room(&self.encoded, size + OVER_READ, 1), tokens.utf8, size)
            return 0
        tokens.utf8 = copy = <uint8_t*>room(&self.encoded, 4 * tokens.last + OVER_READ, 1)
        for position in range(tokens.last):
            space.byte_offsets[position] = size
            size += encode_utf8(space.codes[position], copy + size)
        space.byte_offsets[tokens.last] = size
        return 0

    cdef int leave_out(self, const Job* job, const Workspace* space) except -1 nogil:
        cdef Tokens* tokens = &self.tokens
        cdef Py_ssize_t token, side, count = 0, total = tokens.count
        cdef int32_t* starts = <int32_t*>room(&self.kept, 6 * total, 4)
        cdef int32_t* ends = starts + total
        cdef int32_t* sources = ends + total
        cdef uint32_t* tags
        cdef uint8_t* kinds = <uint8_t*>(starts + 5 * total)
        cdef const uint8_t* classes = tokens.classes
        cdef bint drops = drops_tokens(job) and not self.wants & KEEP_DROPPED
        cdef bint keeps_spaces = not self.wants & NO_SPACES
        cdef int32_t start, end
        for token in range(total):
            start, end = tokens.starts[token], tokens.ends[token]
            if unlikely(classes[start] == WHITESPACE) and not keeps_spaces and is_blank(classes, start, end):
                continue
            starts[count], ends[count], sources[count] = start, end, token
            count += not (drops and is_dropped(job, space, start, end))
        tokens.count, tokens.starts, tokens.ends = count, starts, ends
        if self.wants & KINDS:
            for token in range(count):
                kinds[token] = tokens.kinds[sources[token]]
            tokens.kinds = kinds
        for side in range(2 if self.wants & UNIVERSAL_TAGS else 1 if self.wants & TAGS else 0):
            tags = <uint32_t*>starts + (3 + side) * total
            for token in range(count):
                tags[token] = tokens.tags[side][sources[token]]
            tokens.tags[side] = tags
        return 0

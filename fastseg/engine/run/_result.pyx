"""Turns each segmented piece into `Tokens`, with what the reader wants and without what the user drops."""
from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memchr, memcpy

from fastseg.engine._workspace cimport Atom, Match, room
from fastseg.engine.oov._candidates cimport NAMES, PLACES
from fastseg.engine.oov._kinds cimport label_tokens
from fastseg.engine.run._job cimport NEEDS_ENDS, NEEDS_WORDS, uses_gaps
from fastseg.engine.run._pieces cimport start_text
from fastseg.engine.run._pipeline cimport next_piece
from fastseg.engine.run._tokens cimport (
    BYTES, KEEP_DROPPED, KINDS, NO_SPACES, OVER_READ, SEARCH, TAGS, UNIVERSAL_TAGS,
)
from fastseg.engine.scan._invisible cimport is_taken_out, past_selectors, written_end
from fastseg.engine.scan._text cimport UTF8, encode_codes
from fastseg.engine.scan._user_words cimport STOP_WORD, flags_of
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport OTHER, PUNCTUATION, SYMBOL, WHITESPACE


cdef inline int tag_sides(int wants) noexcept nogil:
    return 2 if wants & UNIVERSAL_TAGS else 1 if wants & TAGS else 0


cdef inline bint tags_follow_kinds(const Job* job, int label_oov) noexcept nogil:
    """Only the shipped lexicon, or one adapted from it, knows names as well as the tagger does."""
    return job.tables.sizes.junctions != NULL and label_oov & (NAMES | PLACES) == NAMES | PLACES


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


cdef bint holds_spaces(const Workspace* space) noexcept nogil:
    """Whether a user's word or a pattern's match in this piece has whitespace inside."""
    cdef const Atom* forced = <const Atom*>space.forced.items
    cdef const Match* weighted = <const Match*>space.weighted.items
    cdef Py_ssize_t index
    for index in range(space.forced.size):
        if memchr(space.classes + forced[index].start, WHITESPACE, forced[index].end - forced[index].start):
            return True
    for index in range(space.weighted.size):
        if memchr(space.classes + weighted[index].start, WHITESPACE, weighted[index].length):
            return True
    return False


cdef int restore_marks(Result result, const Workspace* space, bint keeps_marks) except -1 nogil:
    """Put back what `hide_marks` took out. A selector clings to the character before it, and any other mark
    is part of the token around it, or else a token."""
    cdef Tokens* tokens = &result.tokens
    cdef Tokens old = tokens[0]
    cdef const int32_t* places = space.written.places
    cdef Py_ssize_t token, side, count = 0, most = old.count + places[old.last] - old.last + 1
    cdef int32_t* starts = <int32_t*>room(&result.restored, most, 21)
    cdef int32_t* ends = starts + most
    cdef int32_t* sources = ends + most
    cdef int32_t start, done = 0
    tokens.codes, tokens.classes, tokens.last = space.written.codes, space.written.classes, places[old.last]
    for token in range(old.count + 1):
        start = places[old.starts[token]] if token < old.count else tokens.last
        while keeps_marks and done < start:  # what is not a mark here belongs to a token that was dropped
            starts[count], sources[count] = done, -1
            done = ends[count] = past_selectors(space, done + 1, start)
            count += is_taken_out(space, starts[count])
        if token < old.count:
            starts[count], sources[count] = start, token
            ends[count] = written_end(space, old.ends[token])
            done = max(done, ends[count])
            count += 1
    tokens.count, tokens.starts, tokens.ends = count, starts, ends
    cdef uint8_t* kinds = <uint8_t*>(starts + 5 * most)
    cdef uint32_t* tags
    for token in range(count if result.wants & KINDS else 0):
        kinds[token] = old.kinds[sources[token]] if sources[token] >= 0 else OTHER
    tokens.kinds = kinds
    for side in range(tag_sides(result.wants)):
        tokens.tags[side] = tags = <uint32_t*>starts + (3 + side) * most
        for token in range(count):
            tags[token] = old.tags[side][sources[token]] if sources[token] >= 0 else result.mark_tags[side]
    return 0


cdef class Result:
    """One call at a time uses it: `want`, then for each text `start`, and `next` until that gives 0."""

    def __dealloc__(self):
        free(self.kept.items)
        free(self.encoded.items)
        free(self.restored.items)

    cdef int want(self, Job* job, int wants, Labeller labeller) except -1:
        if wants & TAGS and tags_follow_kinds(job, self.label_oov):
            wants |= KINDS
        self.wants, self.characters, self.is_ahead = wants, 0, False
        job.needs = NEEDS_WORDS if wants & (KINDS | SEARCH) and not uses_gaps(job) else NEEDS_ENDS
        job.hides_marks = True
        if wants & SEARCH and self.searcher is None:
            self.searcher = Searcher()
        if wants & TAGS:
            if self.window is None:
                self.window, self.ahead = TagWindow(), Scratch()
            if self.labeller is not labeller:
                self.labeller = labeller
                self.mark_tags = [labeller.numbers.get("x", 0), labeller.numbers.get("X", 0)]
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
        tokens.may_be_spaced = text.given_ends.next != NULL or (
            (text.spans.next != NULL or (job.users != NULL and job.users.has_spaces)) and holds_spaces(space)
        )
        if self.wants & KINDS:
            label_tokens(job.tables, space, self.label_oov)
        if self.wants & TAGS:
            self.add_tags(job, text, space)
        elif self.wants & SEARCH:
            self.searcher.list_tokens(job, space, self.wants & KINDS, tokens)
        if self.wants & NO_SPACES or (drops_tokens(job) and not self.wants & KEEP_DROPPED):
            self.leave_out(job, space)
        if unlikely(space.written.places != NULL):
            restore_marks(self, space, not job.drops_punctuation or self.wants & KEEP_DROPPED)
        self.characters += tokens.last
        if self.wants & BYTES:
            self.add_bytes(text, space)
        return 1

    cdef int add_tags(self, Job* job, Text* text, Workspace* space) except -1 nogil:
        """A tag depends on the words on both sides, so the next piece is segmented first."""
        self.is_ahead = text.position < text.size and next_piece(job, text, &self.ahead.space)
        self.tokens.kinds = space.kinds if tags_follow_kinds(job, self.label_oov) else NULL
        self.window.tag(
            self.labeller, job.tables, &self.tokens, &self.ahead.space if self.is_ahead else NULL,
            self.wants & UNIVERSAL_TAGS,
        )
        self.tokens.kinds = space.kinds
        return 0

    cdef int add_bytes(self, const Text* text, Workspace* space) except -1 nogil:
        cdef Tokens* tokens = &self.tokens
        cdef Py_ssize_t size
        cdef uint8_t* copy
        cdef uint32_t* byte_offsets = space.byte_offsets
        if space.written.places:
            byte_offsets = space.written.byte_offsets
        tokens.byte_offsets = byte_offsets
        if text.width == UTF8:
            size, tokens.utf8 = byte_offsets[tokens.last], text.data + space.origin
            if space.origin + size + OVER_READ > text.size + text.slack:
                tokens.utf8 = <uint8_t*>memcpy(room(&self.encoded, size + OVER_READ, 1), tokens.utf8, size)
            return 0
        tokens.utf8 = copy = <uint8_t*>room(&self.encoded, 4 * tokens.last + OVER_READ, 1)
        encode_codes(tokens.codes, tokens.last, copy, byte_offsets)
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
        for side in range(tag_sides(self.wants)):
            tags = <uint32_t*>starts + (3 + side) * total
            for token in range(count):
                tags[token] = tokens.tags[side][sources[token]]
            tokens.tags[side] = tags
        return 0

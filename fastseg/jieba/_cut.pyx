"""The engine's tokens for a whole text, turned into those of jieba's modes."""
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_AsUCS4
from libc.stdint cimport INT32_MAX, int32_t, uint8_t, uint32_t
from libc.stdlib cimport free
from libc.string cimport memset

from fastseg.engine._workspace cimport BARRED, Atom, Candidate, Match, Workspace, last_free_gap, push, room
from fastseg.engine.run._engine cimport text_of_str
from fastseg.engine.run._job cimport NEEDS_WORDS
from fastseg.engine.run._pieces cimport analyse_piece, read_words
from fastseg.engine.run._span_set cimport LONG, Span, add_span, clear_spans, free_spans, list_spans
from fastseg.engine.run._tokens cimport KEEP_DROPPED, TAGS
from fastseg.engine.scan._text cimport Text
from fastseg.jieba._phrases cimport IS_SPACE, STARTS_WORD
from fastseg.native._portable cimport unlikely

from fastseg.errors import SettingError


cdef extern from "Python.h":
    bint Py_UNICODE_ISSPACE(uint32_t code)

cdef enum:
    PADDING = 8  # codes that may be read past the text
    LEAST_SIZE_WITHOUT_GIL = 256


cdef int check_length(Py_ssize_t length, Py_ssize_t limit) except -1:
    if length > limit:
        raise SettingError(f"the text is longer than {limit:,} characters: cut it line by line")
    return 0


cdef inline int append_ends(Vector* ends, const Tokens* tokens, Py_ssize_t origin) except -1 nogil:
    cdef int32_t* output = <int32_t*>room(ends, tokens.count, 4)
    cdef Py_ssize_t token
    for token in range(tokens.count):
        output[token] = origin + tokens.origin + tokens.ends[token]
    ends.size += tokens.count
    return 0


cdef inline int append_tags(Vector* tagged, const Tokens* tokens) except -1:
    cdef Tagged* output = <Tagged*>room(tagged, tokens.count, sizeof(Tagged))
    cdef Py_ssize_t token, origin = tokens.origin
    for token in range(tokens.count):
        output[token].start, output[token].end = origin + tokens.starts[token], origin + tokens.ends[token]
        output[token].tag = tokens.tags[0][token]
    tagged.size += tokens.count
    return 0


cdef inline bint is_blank(const uint32_t* codes, int32_t start, int32_t end) noexcept:
    while start < end and Py_UNICODE_ISSPACE(codes[start]):
        start += 1
    return start == end


cdef inline int read_piece(Call call, Text* text, bint with_guesses) except -1 nogil:
    if with_guesses:
        return analyse_piece(&call.job, text, &call.space)
    return read_words(&call.job, text, &call.space)


cdef int add_matches(SpanSet* known, const Workspace* space, Py_ssize_t origin, Py_ssize_t end) except -1:
    cdef Py_ssize_t index
    cdef Match match
    for index in range(space.matches.size):
        match = (<const Match*>space.matches.items)[index]
        if match.start < end:
            add_span(known, origin + match.start, origin + match.start + match.length, 0)
    return 0


cdef int add_piece_words(SpanSet* known, Text* text, Workspace* space) except -1:
    cdef Py_ssize_t end = space.trusted
    while end > 0 and space.gaps[end] & BARRED:  # the next piece must not start inside an atom
        end -= 1
    end = end or space.trusted
    add_matches(known, space, text.position, end)
    text.position += end
    return 0


cdef class Cut:
    """One call's memory. `Reader.read` gives the order of the steps, and `tokens` is the result."""

    def __dealloc__(self):
        free(self.codes.items)
        free(self.ends.items)
        free(self.tagged.items)
        free(self.spare.items)
        free(self.guesses.items)
        free(self.uncovered.items)
        free_spans(&self.known)

    cdef int start(self, str text) except -1:
        cdef Py_ssize_t length = len(text)
        check_length(length, INT32_MAX - PADDING)
        cdef uint32_t* codes = <uint32_t*>room(&self.codes, length + PADDING, 4)
        PyUnicode_AsUCS4(text, <Py_UCS4*>codes, length, 0)
        memset(codes + length, 0, 4 * PADDING)
        self.tokens.codes, self.tokens.last = codes, length
        self.ends.size = self.tagged.size = 0
        (<int32_t*>push(&self.ends, 4))[0] = 0
        return 0

    cdef int segment(self, Engine engine, str text, Phrases phrases, int needs) except -1:
        """Tokens that need no change stay in the engine's memory, until `end_call`."""
        self.has_known = needs & WITH_KNOWN_WORDS != 0
        if self.has_known:
            self.clear_known(len(text))
        self.engine = engine
        self.call = engine.begin_result(text, KEEP_DROPPED | TAGS * (needs & WITH_TAGS))
        if self.has_known:
            self.call.job.needs = NEEDS_WORDS
        cdef const Tokens* tokens = self.call.next_tokens()
        cdef int doubts = phrases.doubts(tokens) if tokens else 0
        if tokens and tokens.last == len(text) and not doubts:
            self.tokens = tokens[0]
            return self.note_known_words(tokens, &self.call.space)
        self.start(text)
        while tokens:
            append_ends(&self.ends, tokens, 0)
            if needs & WITH_TAGS:
                append_tags(&self.tagged, tokens)
            self.note_known_words(tokens, &self.call.space)
            if tokens := self.call.next_tokens():
                doubts |= phrases.doubts(tokens)
        self.end_call()
        return self.finish(phrases, doubts)

    cdef int end_call(self) except -1:
        if self.call is not None:
            self.engine.end(self.call)
            self.call = None
        return 0

    cdef int clear_known(self, Py_ssize_t length) except -1:
        check_length(length, INT32_MAX // 8 - PADDING)  # a SpanSet numbers eight bits a character
        return clear_spans(&self.known, length)

    cdef int note_known_words(self, const Tokens* tokens, const Workspace* space) except -1:
        """Those that the engine found on its way. `has_known` stays true only if it missed or moved none."""
        self.has_known &= not (space.has_zones or space.written.places) and space.trusted == space.length
        return add_matches(&self.known, space, tokens.origin, tokens.last) if self.has_known else 0

    cdef int segment_lines(self, Engine engine, list lines) except -1:
        """One thread's share of parallel mode, for `extend`. It gives up the GIL once for all the lines."""
        cdef Text* texts = <Text*>room(&self.spare, len(lines), sizeof(Text))
        cdef Py_ssize_t index, count = len(lines)
        for index in range(count):
            texts[index] = text_of_str(lines[index])
        cdef Call call = engine.begin()
        try:
            call.result.want(&call.job, KEEP_DROPPED, None)
            with nogil:
                for index in range(count):
                    call.result.start(&call.job, texts + index, &call.space)
                    while call.result.next(&call.job, texts + index, &call.space):
                        append_ends(&self.ends, &call.result.tokens, self.tokens.last)
                    self.tokens.last += texts[index].size
        finally:
            engine.end(call)
        self.tokens.ends, self.tokens.count = <int32_t*>self.ends.items, self.ends.size
        return 0

    cdef int extend(self, Cut share) except -1:
        return append_ends(&self.ends, &share.tokens, (<int32_t*>self.ends.items)[self.ends.size - 1])

    cdef int finish(self, Phrases phrases, int doubts) except -1:
        cdef int32_t* ends = <int32_t*>self.ends.items + 1
        if doubts & STARTS_WORD:
            self.ends.size = 1 + phrases.join(self.tokens.codes, ends, self.ends.size - 1)
        if doubts & IS_SPACE:
            self.split_whitespace()
        self.tokens.starts, self.tokens.count = <int32_t*>self.ends.items, self.ends.size - 1
        self.tokens.ends = self.tokens.starts + 1
        return 0

    cdef int split_whitespace(self) except -1:
        """Programs test `word != " "`, so a run must come apart. CRLF stays whole, as in jieba."""
        cdef const uint32_t* codes = self.tokens.codes
        cdef const int32_t* ends = <int32_t*>self.ends.items
        cdef int32_t* output = <int32_t*>room(&self.spare, self.tokens.last + 1, 4)
        cdef Py_ssize_t token, position, count = 1
        output[0] = 0
        for token in range(1, self.ends.size):
            if unlikely(is_blank(codes, ends[token - 1], ends[token])):
                for position in range(ends[token - 1] + 1, ends[token]):
                    output[count] = position
                    count += not (codes[position - 1] == c"\r" and codes[position] == c"\n")
            output[count] = ends[token]
            count += 1
        self.ends, self.spare = self.spare, self.ends
        self.ends.size, self.spare.size = count, 0
        return 0

    cdef int find_known_words(self, Engine engine, str text, bint with_units) except -1:
        """Every word of two characters or more, even inside an added word that stands alone."""
        self.clear_known(len(text))
        cdef Text rest = text_of_str(text)
        cdef Call call = engine.begin()
        call.job.force, self.guesses.size, self.has_blank_unit = False, 0, False
        try:
            while rest.position < rest.size:
                if rest.size < LEAST_SIZE_WITHOUT_GIL:
                    read_piece(call, &rest, with_units)
                else:
                    PyErr_CheckSignals()
                    with nogil:
                        read_piece(call, &rest, with_units)
                if with_units:
                    self.add_units(&call.space, engine.job.tables.is_adapted)
                add_piece_words(&self.known, &rest, &call.space)
        finally:
            engine.end(call)
        return 0

    cdef int add_units(self, const Workspace* space, bint is_adapted) except -1:
        """Take each character or atom for a token, and note where a search might choose otherwise."""
        cdef int32_t* ends = <int32_t*>room(&self.ends, space.length, 4)
        cdef Py_ssize_t index, count = 0
        cdef Candidate guess
        cdef Atom atom
        cdef int32_t start
        for index in range(1, space.length + 1):
            ends[count] = space.origin + index
            count += not space.gaps[index] & BARRED
        self.ends.size += count
        for index in range(space.atoms.size):
            atom = (<const Atom*>space.atoms.items)[index]
            self.has_blank_unit |= atom.end - atom.start > 1 and is_blank(space.codes, atom.start, atom.end)
        if is_adapted or space.trusted < space.length:
            (<Span*>push(&self.guesses, sizeof(Span)))[0] = Span(0, self.tokens.last, 0, 0)
        for index in range(space.candidates.size):
            guess = (<const Candidate*>space.candidates.items)[index]
            if last_free_gap(space, guess.start, guess.start + guess.length):
                start = space.origin + guess.start
                (<Span*>push(&self.guesses, sizeof(Span)))[0] = Span(start, start + guess.length, 0, 0)
        return 0

    cdef bint units_suffice(self) except -1:
        """Full mode shows only tokens that no known word covers. If no guess is one, no search is needed."""
        cdef int32_t* uncovered = <int32_t*>room(&self.uncovered, self.tokens.last + 1, 4)
        cdef const Span* guesses = <const Span*>self.guesses.items
        cdef Py_ssize_t index
        count_uncovered(&self.known, uncovered)
        for index in range(self.guesses.size):
            if uncovered[guesses[index].end] > uncovered[guesses[index].start]:
                return False
        return True

    cdef int add_inner_words(self) except -1:
        """Search mode: before each token, the known words inside it of two characters, then of three."""
        cdef Tokens* tokens = &self.tokens
        cdef int32_t* starts = <int32_t*>room(&self.spare, 4 * tokens.last + 2, 4)
        cdef int32_t* ends = starts + 2 * tokens.last + 1
        cdef Py_ssize_t token, count = 0
        cdef int32_t start, end, size, first
        for token in range(tokens.count):
            start, end = tokens.starts[token], tokens.ends[token]
            for size in range(2, min(end - start, 4)):
                for first in range(start, end - size + 1):
                    starts[count], ends[count] = first, first + size
                    count += self.known.lengths[first] >> (size - 1) & 1
            starts[count], ends[count] = start, end
            count += 1
        tokens.starts, tokens.ends, tokens.count = starts, ends, count
        return 0

    cdef int list_all_words(self) except -1:
        """Full mode, after `units_suffice`: the known words, and each token that they do not wholly cover."""
        cdef Tokens* tokens = &self.tokens
        cdef const int32_t* uncovered = <const int32_t*>self.uncovered.items
        cdef Py_ssize_t token
        cdef int32_t start, end
        for token in range(tokens.count):
            start, end = tokens.starts[token], tokens.ends[token]
            if unlikely(end - start >= LONG):
                if uncovered[end] > uncovered[start]:
                    add_span(&self.known, start, end, 0)
            else:  # `add_span` without a branch, since which tokens are covered is a coin toss
                self.known.lengths[start] |= (uncovered[end] > uncovered[start]) << (end - start - 1)
        return list_spans(&self.known, False, tokens)


cdef uint8_t LONGEST[256]  # the longest short span in a byte of a SpanSet's `lengths`
LONGEST[:] = [(bits & 0x7F).bit_length() for bits in range(256)]


cdef void count_uncovered(const SpanSet* known, int32_t* counts) noexcept:
    """For each position, how many characters before it lie in no span."""
    cdef const Span* spans = <const Span*>known.long_spans.items
    cdef Py_ssize_t index
    cdef int32_t position, reach = 0, count = 0
    memset(counts, 0, 4 * known.size)
    for index in range(known.long_spans.size):  # until its turn, an entry holds the end of a long span
        counts[spans[index].start] = max(counts[spans[index].start], spans[index].end)
    for position in range(known.size):
        reach = max(reach, counts[position], position + LONGEST[known.lengths[position]])
        counts[position] = count
        count += reach == position
    counts[known.size] = count

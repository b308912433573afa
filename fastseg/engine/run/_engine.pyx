"""The base class of Segmenter: Python's way into the pipeline. `cut` is a C method, with no frame between."""
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GetLength, PyUnicode_KIND
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.oov._kinds cimport label_tokens
from fastseg.engine.oov._recurring cimport Counter
from fastseg.engine.run._emit cimport Buffer, drops_tokens, piece_strings, write_lines, write_row
from fastseg.engine.run._job cimport GIVEN, NEEDS_ENDS
from fastseg.engine.run._pieces cimport count_recurring, start_text
from fastseg.engine.run._pipeline cimport is_dropped, next_piece
from fastseg.engine.scan._text cimport UTF8, Offsets, text_of
from fastseg.engine.scan._user_words cimport STOP_WORD, flags_of


cdef enum:
    # Below this, handing the GIL to another thread and waiting for it costs more than the work.
    LEAST_SIZE_WITHOUT_GIL = 256


cdef Offsets offsets_of(const int64_t[::1] values):
    if values is None or not values.shape[0]:
        return Offsets(NULL, NULL)
    return Offsets(&values[0], &values[0] + values.shape[0])


cdef inline Text text_of_str(object string) except *:
    if not isinstance(string, str):
        raise TypeError(f"expected a str, not {type(string).__name__}")
    cdef Py_ssize_t length = PyUnicode_GetLength(string)  # this gives a str of the legacy C API its data
    return text_of(PyUnicode_DATA(string), PyUnicode_KIND(string), length)


cdef int gather_pieces(Job* job, Text* text, Workspace* space, Vector* codes, Vector* ends) except -1 nogil:
    """Append each piece's code points, and its token count, a 0 and its ends. A count of 0 ends the text."""
    cdef Py_ssize_t length
    cdef int32_t* output
    start_text(job, text, space)
    while next_piece(job, text, space):
        length = text.position - space.origin
        memcpy(room(codes, length + 2, 4), space.codes, 4 * (length + 2))
        codes.size += length
        output = <int32_t*>room(ends, space.token_count + 2, 4)
        output[0] = space.token_count
        memcpy(output + 1, space.ends - 1, 4 * (space.token_count + 1))
        ends.size += space.token_count + 2
    (<int32_t*>push(ends, 4))[0] = 0
    return 0


cdef invalid_utf8(const uint8_t[::1] data, Py_ssize_t offset):
    return UnicodeDecodeError("utf-8", bytes(data), offset, offset + 1, "invalid byte")


cdef class Call(Scratch):
    """One use of an engine: its own scratch memory, and the user's words as they were at its start."""

    cdef bint advance(self) except -1:
        """Segment the next piece of the text. False when none is left."""
        cdef bint found
        if self.text.position == self.text.size:
            return False
        if self.text.size < LEAST_SIZE_WITHOUT_GIL:
            return next_piece(&self.job, &self.text, &self.space)
        PyErr_CheckSignals()
        with nogil:
            found = next_piece(&self.job, &self.text, &self.space)
        return found


cdef class Engine:
    def _configure(
        self, MappedTables mapped not None, int method, int oov, bint drops_punctuation, bint guided,
        bint spaced, bint ruled, int granularity,
    ):
        """With `guided`, each text first goes to `_guidance` for pattern matches and token ends."""
        if self.mapped is not None:
            raise TypeError("a Segmenter is set up only once")
        self.mapped = mapped
        self.guided = guided
        self.job.tables = &mapped.tables
        self.job.method, self.job.oov, self.job.force = method, oov, True
        self.job.granularity = granularity
        self.job.drops_punctuation, self.job.spaced, self.job.ruled = drops_punctuation, spaced, ruled

    def _mark_words(self, list words, list flags, list strengths):
        """The caller keeps two changes from overlapping. Calls in flight keep the words they began with."""
        cdef UserWords users = self.users
        if users is None:
            users = UserWords(self.mapped)
        elif users.readers or len(words) > 1:
            users = users.copy()
        for word, flag, strength in zip(words, flags, strengths):
            users.mark(word, flag, strength)
        self.users = users

    cdef Call begin(self):
        if self.mapped is None:
            raise TypeError("the Segmenter was not set up")
        cdef Call call = self.idle
        if call is None:
            call = Call.__new__(Call)
        self.idle, call.next_idle = call.next_idle, None
        call.job = self.job
        call.users, call.held = self.users, self.corpus
        if call.users is not None:
            call.users.readers += 1
            call.job.users = &call.users.trie
            call.job.has_stop_words = call.users.trie.flags_seen & STOP_WORD
        return call

    cdef Call begin_text(self, object string, bint guided):
        cdef Text text = text_of_str(string)
        spans = ends = None
        if self.guided:
            spans, ends = self._guidance(string, guided)
            text.spans, text.given_ends = offsets_of(spans), offsets_of(ends)
        cdef Call call = self.begin()
        call.text = text
        if self.guided:
            call.held = call.held, spans, ends
            if ends is not None:
                call.job.method = GIVEN
        if text.size < LEAST_SIZE_WITHOUT_GIL:
            start_text(&call.job, &call.text, &call.space)
        else:
            with nogil:
                start_text(&call.job, &call.text, &call.space)
        return call

    cdef end(self, Call call):
        if call.users is not None:
            call.users.readers -= 1
        call.users = call.held = None
        self.idle, call.next_idle = call, self.idle

    def cut(self, text):
        """The tokens of `text`, as a list of strings that join back to it."""
        cdef Call call = self.begin_text(text, True)
        cdef list tokens
        call.job.needs = NEEDS_ENDS
        try:
            tokens = piece_strings(&call.job, &call.space) if call.advance() else []
            while call.advance():
                tokens += piece_strings(&call.job, &call.space)
            return tokens
        finally:
            self.end(call)

    def _cut_many(self, list texts):
        """`cut` for each str, giving up the GIL once for all of them."""
        cdef Buffer inputs = Buffer(), codes = Buffer(), ends = Buffer()
        cdef Text* text = <Text*>room(&inputs.vector, len(texts), sizeof(Text))
        cdef Py_ssize_t index, count = len(texts)
        cdef Workspace view
        cdef Call call = self.begin()
        try:
            if self.guided or drops_tokens(&call.job):
                return [self.cut(string) for string in texts]
            for index in range(count):
                text[index] = text_of_str(texts[index])
            with nogil:
                for index in range(count):
                    gather_pieces(&call.job, text + index, &call.space, &codes.vector, &ends.vector)
            view = call.space
            view.codes, view.ends = <uint32_t*>codes.vector.items, <int32_t*>ends.vector.items + 2
            cuts = []
            for _ in range(count):
                tokens = []
                while (view.ends - 2)[0]:
                    view.token_count = (view.ends - 2)[0]
                    tokens += piece_strings(&call.job, &view)
                    view.codes += view.ends[view.token_count - 1]
                    view.ends += view.token_count + 2
                view.ends += 1
                cuts.append(tokens)
            return cuts
        finally:
            self.end(call)

    def _is_stop_word(self, str word):
        if self.users is None or not self.users.trie.flags_seen & STOP_WORD or not word:
            return False
        cdef bytes codes = word.encode("utf-32-le", "surrogatepass")
        cdef int flags = flags_of(&self.users.trie, self.job.tables, <uint32_t*><char*>codes, len(word))
        return bool(flags & STOP_WORD)

    def _token_ends(self, text):
        """Every token's end, as int64."""
        cdef Call call = self.begin_text(text, True)
        cdef Buffer output = Buffer()
        cdef int64_t* ends
        cdef Py_ssize_t token
        try:
            while call.advance():
                ends = <int64_t*>room(&output.vector, 8 * call.space.token_count, 1)
                for token in range(call.space.token_count):
                    ends[token] = call.space.origin + call.space.ends[token]
                output.vector.size += 8 * call.space.token_count
            return output
        finally:
            self.end(call)

    def _tokens(self, text, token_type, tuple kind_names, int label_oov, bint drop):
        cdef Call call = self.begin_text(text, True)
        cdef Workspace* space = &call.space
        cdef Py_ssize_t token, start, end
        cdef list tokens = []
        make = tuple.__new__
        try:
            while call.advance():
                label_tokens(call.job.tables, space, label_oov)
                for token in range(space.token_count):
                    if not (drop and drops_tokens(&call.job) and is_dropped(&call.job, space, token)):
                        start, end = space.origin + space.ends[token - 1], space.origin + space.ends[token]
                        fields = (<str>text)[start:end], start, end, kind_names[space.kinds[token]]
                        tokens.append(make(token_type, fields))
            return tokens
        finally:
            self.end(call)

    def _write_lines(self, const uint8_t[::1] data, bytes separator not None):
        cdef Buffer output = Buffer()
        cdef const uint8_t* mark = separator
        cdef Py_ssize_t invalid_at, mark_size = len(separator)
        cdef Call call = self.begin()
        call.job.needs = NEEDS_ENDS
        try:
            with nogil:
                invalid_at = write_lines(
                    &call.job, &call.space, &data[0], data.shape[0], mark, mark_size, &output.vector
                )
        finally:
            self.end(call)
        if invalid_at >= 0:
            raise invalid_utf8(data, invalid_at)
        return PyBytes_FromStringAndSize(<char*>output.vector.items, output.vector.size)

    def _write_column(self, const int64_t[::1] offsets, const uint8_t[::1] data):
        cdef Buffer rows = Buffer(), tokens = Buffer(), output = Buffer()
        cdef Py_ssize_t row, invalid_at = -1
        cdef Text text
        for row in range(offsets.shape[0] - 1):
            if not 0 <= offsets[row] <= offsets[row + 1] <= data.shape[0]:
                raise ValueError("the column's offsets do not fit its data")
        cdef int64_t* row_ends = <int64_t*>room(&rows.vector, 8 * offsets.shape[0], 1)
        rows.vector.size = 8 * offsets.shape[0]
        row_ends[0] = (<int64_t*>room(&tokens.vector, 8, 1))[0] = 0
        tokens.vector.size = 8
        cdef Call call = self.begin()
        try:
            with nogil:
                for row in range(offsets.shape[0] - 1):
                    text = text_of(&data[0] + offsets[row], UTF8, offsets[row + 1] - offsets[row])
                    text.slack = data.shape[0] - offsets[row + 1]
                    write_row(&call.job, &call.space, &text, &tokens.vector, &output.vector)
                    row_ends[row + 1] = tokens.vector.size // 8 - 1
                    if text.invalid_at >= 0:
                        invalid_at = offsets[row] + text.invalid_at
                        break
        finally:
            self.end(call)
        if invalid_at >= 0:
            raise invalid_utf8(data, invalid_at)
        return rows, tokens, output

    def _count_strings(self, const uint8_t[::1] data, uint64_t[::1] slots):
        """Add the recurring strings of UTF-8 text to `slots`, whose size is a power of two."""
        cdef Counter counter = Counter(&slots[0], slots.shape[0])
        cdef Text text
        cdef Py_ssize_t start = 0, end
        cdef Call call = self.begin()
        try:
            with nogil:
                while start < data.shape[0]:  # by line, so that the counts do not depend on the chunks
                    end = start
                    while end < data.shape[0] and data[end] != c"\n":
                        end += 1
                    text = text_of(&data[start], UTF8, end - start)
                    count_recurring(&call.job, &text, &call.space, &counter)
                    if text.invalid_at >= 0:
                        break
                    start = end + 1
        finally:
            self.end(call)
        if start < data.shape[0]:
            raise invalid_utf8(data, start + text.invalid_at)

    def _use_counts(self, uint64_t[::1] slots, int oov):
        self.corpus = slots
        self.job.corpus = Counter(&slots[0], slots.shape[0])
        self.job.oov = oov

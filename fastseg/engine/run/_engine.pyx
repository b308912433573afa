"""The base class of Segmenter: its settings as the kernels see them, and a `Call` for each use."""
cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GetLength, PyUnicode_KIND
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t

from fastseg.engine.oov._recurring cimport Counter
from fastseg.engine.run._given cimport method_for
from fastseg.engine.run._job cimport BIDIRECTIONAL, STANDARD, VITERBI
from fastseg.engine.run._pieces cimport count_recurring, start_text
from fastseg.engine.run._pipeline cimport next_piece
from fastseg.engine.run._tags cimport Labeller
from fastseg.engine.run._tokens cimport SEARCH, TAGS
from fastseg.engine.scan._text cimport UTF8, Offsets, text_of
from fastseg.engine.scan._user_words cimport STOP_WORD


cdef enum:
    # Below this, handing the GIL to another thread and waiting for it costs more than the work.
    LEAST_SIZE_WITHOUT_GIL = 256


cdef Offsets offsets_of(const int64_t[::1] values):
    if values is None or not values.shape[0]:
        return Offsets(NULL, NULL)
    return Offsets(&values[0], &values[0] + values.shape[0])


cdef Text text_of_str(object string) except *:
    if not isinstance(string, str):
        raise TypeError(f"expected a str, not {type(string).__name__}")
    cdef Py_ssize_t length = PyUnicode_GetLength(string)  # this gives a str of the legacy C API its data
    return text_of(PyUnicode_DATA(string), PyUnicode_KIND(string), length)


cdef Text guided_text(object string, tuple guidance) except *:
    """The guidance, which must outlive the text, is spans, token ends, and maybe scores for the gaps."""
    cdef Text text = text_of_str(string)
    text.spans, text.given_ends = offsets_of(guidance[0]), offsets_of(guidance[1])
    cdef const int16_t[::1] scores = guidance[2] if len(guidance) > 2 else None
    if scores is not None:
        if scores.shape[0] != text.size + 1:
            raise ValueError("the guidance needs a score for each gap, and for both ends")
        text.given_scores = &scores[0]
    return text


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

    cdef const Tokens* next_tokens(self) except? NULL:
        """`advance` for a call from `begin_result`. NULL when no piece is left."""
        cdef bint found
        if self.text.position == self.text.size and not self.result.is_ahead:
            return NULL
        if self.text.size < LEAST_SIZE_WITHOUT_GIL:
            found = self.result.next(&self.job, &self.text, &self.space)
        else:
            PyErr_CheckSignals()
            with nogil:
                found = self.result.next(&self.job, &self.text, &self.space)
        return &self.result.tokens if found else NULL


cdef class Engine:
    def _configure(
        self, MappedTables mapped not None, int method, int oov, bint drops_punctuation, bint guided,
        bint spaced, bint ruled, int granularity,
    ):
        """With `guided`, each text first goes to `_guidance` for pattern matches and token ends."""
        if self.mapped is not None:
            raise TypeError("a Segmenter is set up only once")
        if method == VITERBI or method == BIDIRECTIONAL:
            with cython.critical_section(mapped):
                mapped.make_shortcuts()
        self.mapped = mapped
        self.guided = guided
        self.job.tables = &mapped.tables
        self.job.method, self.job.oov, self.job.force = method, oov, True
        self.job.granularity = granularity
        self.job.drops_punctuation, self.job.spaced, self.job.ruled = drops_punctuation, spaced, ruled

    def _configure_results(self, int label_oov, tuple finders):
        """`finders` has each pattern's `search`, if a text in which they find nothing needs no guidance."""
        self.label_oov, self.finders = label_oov, finders

    def _mark_words(self, list words, list flags, list strengths):
        """The caller keeps two changes from overlapping. Calls in flight keep the words they began with."""
        cdef UserWords users = self.users
        if users is None:
            users = UserWords(self.mapped)
        else:
            mark = users.mark  # outside the critical section, which a look-up that waits would suspend
            with cython.critical_section(self):
                if len(words) == 1 and not users.readers:
                    return mark(words[0], flags[0], strengths[0])
            users = users.copy()
        for word, flag, strength in zip(words, flags, strengths):
            users.mark(word, flag, strength)
        with cython.critical_section(self):
            self.users = users

    cdef Call begin(self):
        if self.mapped is None:
            raise TypeError("the Segmenter was not set up")
        cdef Call call
        with cython.critical_section(self):
            call = self.idle
            if call is None:
                call = Call.__new__(Call)
                call.result = Result()
                call.result.label_oov = self.label_oov
            else:
                self.idle, call.next_idle = call.next_idle, None
            call.job = self.job
            call.users, call.held = self.users, self.corpus
            if call.users is not None:
                call.users.readers += 1
                call.job.users = &call.users.trie
                call.job.has_stop_words = call.users.trie.flags_seen & STOP_WORD
        return call

    cdef bint needs_guidance(self, object string) except -1:
        if self.finders is None:
            return self.guided
        for find in self.finders:
            if find(string) is not None:
                return True
        return False

    cdef Call begin_text(self, object string, bint guided, int granularity=-1):
        cdef Text text = text_of_str(string)
        if granularity < 0:
            granularity = self.job.granularity
        cdef tuple guidance = None
        if self.guided and self.needs_guidance(string):
            guidance = self._guidance(string, guided, granularity)
            text = guided_text(string, guidance)
        cdef Call call = self.begin()
        call.text, call.job.granularity = text, granularity
        if guidance is not None:
            call.held = call.held, guidance
            call.job.method = method_for(&call.job, call.job.method, &call.text)
        if text.size < LEAST_SIZE_WITHOUT_GIL:
            start_text(&call.job, &call.text, &call.space)
        else:
            with nogil:
                start_text(&call.job, &call.text, &call.space)
        return call

    cdef Call begin_result(self, object string, int wants):
        """Under rules, search mode starts from the standard size, so that it is the same at every size."""
        return self.begin_sized(string, wants, STANDARD if wants & SEARCH and self.job.ruled else -1)

    cdef Call begin_sized(self, object string, int wants, int granularity):
        cdef Labeller labeller = self.tag_source() if wants & TAGS else None
        cdef Call call = self.begin_text(string, True, granularity)
        call.result.want(&call.job, wants, labeller)
        return call

    cdef Labeller tag_source(self):
        if self.labeller is None:
            labeller = self._labeller()
            with cython.critical_section(self):
                self.labeller = labeller
        return self.labeller

    cdef end(self, Call call):
        call.held = None
        with cython.critical_section(self):
            if call.users is not None:
                call.users.readers -= 1
                call.users = None
            self.idle, call.next_idle = call, self.idle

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

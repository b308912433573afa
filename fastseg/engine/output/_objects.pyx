"""The results that are Python objects. Segmenter inherits these C methods, so no frame lies between."""
cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint32_t
from libc.stdlib cimport free

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.oov._candidates cimport RECURRING_STRINGS
from fastseg.engine.output._buffer cimport Buffer, append
from fastseg.engine.output._strings cimport joined, strings_of
from fastseg.engine.run._engine cimport Call, text_of_str
from fastseg.engine.run._job cimport proposals
from fastseg.engine.run._packing cimport PACK_GAP, PACK_SIZE, may_pack
from fastseg.engine.run._tokens cimport KEEP_DROPPED, KINDS, SEARCH, TAGS, UNIVERSAL_TAGS, Tokens
from fastseg.engine.scan._text cimport Text, text_of
from fastseg.native._threads cimport FREE_THREADED
from fastseg.native._tuples cimport Py_NewRef, PyTuple_GET_ITEM, Ring, tuple_of


cdef extern from "Python.h":
    PyObject* PyLong_FromSsize_t(Py_ssize_t value) except NULL
    uint32_t PyUnicode_READ(int width, const void* data, Py_ssize_t index) nogil
    void PyObject_GC_Track(PyObject* item)
    void PyObject_GC_UnTrack(PyObject* item)
    PyObject** PySequence_Fast_ITEMS(object items)

cdef enum:
    READY_NUMBERS = 1024
    GATHERED_LENGTH = 50_000
    LONGEST_GATHERED = 1 << 20  # a longer text is cut alone, where Ctrl-C is heard

cdef int32_t END = -1
cdef Ring TOKENS, PAIRS

# Set on first use, since a named tuple costs start-up a few milliseconds.
cdef object token_type = None
cdef tuple kind_names, numbers


cdef int load_token_type() except -1:
    global token_type, kind_names, numbers
    from fastseg import tokens

    kind_names, numbers = tokens.KINDS, tuple(range(READY_NUMBERS))
    token_type = tokens.Token
    return 0


if FREE_THREADED:  # where two threads could both be the first
    load_token_type()


cdef inline PyObject* number(Py_ssize_t value) except NULL:
    if FREE_THREADED or value >= READY_NUMBERS:  # threads would contend for a shared number's count
        return PyLong_FromSsize_t(value)
    return Py_NewRef(PyTuple_GET_ITEM(<PyObject*>numbers, value))


cdef list token_tuples(const Tokens* tokens):
    cdef list made = strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count)
    cdef PyObject** items = PySequence_Fast_ITEMS(made)
    cdef PyObject* fields[4]
    cdef Py_ssize_t index
    cdef bint is_far = FREE_THREADED or tokens.origin + tokens.last >= READY_NUMBERS
    for index in range(tokens.count):
        if is_far and index and tokens.starts[index] == tokens.ends[index - 1]:
            fields[1] = Py_NewRef(fields[2])
        else:
            fields[1] = number(tokens.origin + tokens.starts[index])
        fields[0], fields[2] = items[index], number(tokens.origin + tokens.ends[index])
        fields[3] = Py_NewRef(PyTuple_GET_ITEM(<PyObject*>kind_names, tokens.kinds[index]))
        items[index] = tuple_of(&TOKENS, token_type, fields, 4)
    return made


cdef list tagged_pairs(const Tokens* tokens, const uint32_t* tags, list names):
    cdef list made = strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count)
    cdef PyObject** items = PySequence_Fast_ITEMS(made)
    cdef PyObject* fields[2]
    cdef Py_ssize_t index
    for index in range(tokens.count):
        name = names[tags[index]]
        fields[0], fields[1] = items[index], Py_NewRef(<PyObject*>name)
        items[index] = tuple_of(&PAIRS, tuple, fields, 2)
    return made


@cython.final
@cython.internal
cdef class Gathered:
    """The tokens of many texts, kept until the GIL is there to make their strings.

    For each piece, `spans` has the count of its tokens, where its codes start, its starts and its ends.
    A -1 ends each text.
    """
    cdef Vector codes
    cdef Vector spans

    def __dealloc__(self):
        free(self.codes.items)
        free(self.spans.items)

    cdef int add_spans(self, const Tokens* tokens, Py_ssize_t first, int32_t count) except -1 nogil:
        cdef int32_t head[2]
        head[0], head[1] = count, self.codes.size // 4
        append(&self.spans, head, 8)
        append(&self.spans, tokens.starts + first, 4 * count)
        return append(&self.spans, tokens.ends + first, 4 * count)

    cdef int add_text(self, Call call, Text* text) except -1 nogil:
        cdef const Tokens* tokens = &call.result.tokens
        call.result.start(&call.job, text, &call.space)
        while call.result.next(&call.job, text, &call.space):
            self.add_spans(tokens, 0, tokens.count)
            append(&self.codes, tokens.codes, 4 * (tokens.last + 2))
        return append(&self.spans, &END, 4)

    cdef Py_ssize_t add_pack(self, Call call, const Text* texts, Py_ssize_t count) except -1 nogil:
        """Cut as many of the texts together as fit. Returns how many."""
        cdef uint32_t pack[PACK_SIZE]
        cdef const Tokens* tokens = &call.result.tokens
        cdef Py_ssize_t index, token = 0, after, taken = 0, size = 0
        cdef int32_t* ends
        cdef Text text
        while taken < count and size + texts[taken].size + PACK_GAP <= PACK_SIZE:
            text = texts[taken]
            for index in range(text.size):
                pack[size + index] = PyUnicode_READ(text.width, text.data, index)
            size += text.size + PACK_GAP
            for index in range(size - PACK_GAP, size):
                pack[index] = c"\n"
            taken += 1
        if not taken:
            return 0
        text = text_of(pack, 4, size)
        call.result.start(&call.job, &text, &call.space)
        call.result.next(&call.job, &text, &call.space)
        cdef int32_t first, last = -PACK_GAP
        for index in range(taken):
            first = last + PACK_GAP
            last = first + texts[index].size
            while token < tokens.count and tokens.ends[token] <= first:
                token += 1
            after = token
            while after < tokens.count and tokens.starts[after] < last:
                after += 1
            if after > token and last > first:  # whitespace at either end is one token with the newlines
                self.add_spans(tokens, token, after - token)
                ends = <int32_t*>(<char*>self.spans.items + self.spans.size)
                (ends - 2 * (after - token))[0] = max(tokens.starts[token], first)
                (ends - 1)[0] = min(tokens.ends[after - 1], last)
                token = after - 1
            append(&self.spans, &END, 4)
        append(&self.codes, tokens.codes, 4 * (size + 2))
        return taken

    cdef Py_ssize_t add_some(self, Call call, Text* texts, Py_ssize_t count) except -1 nogil:
        """Start anew, and take about as many texts as stay in the cache. Returns how many."""
        # Recurring strings are counted within each text.
        cdef bint packs = may_pack(&call.job) and not proposals(&call.job) & RECURRING_STRINGS
        cdef Py_ssize_t packed, done = 0
        self.codes.size = self.spans.size = 0
        while done < count and self.codes.size < 4 * GATHERED_LENGTH:
            packed = self.add_pack(call, texts + done, count - done) if packs else 0
            if not packed:
                self.add_text(call, texts + done)
            done += packed or 1
        return done

    cdef int move_to(self, list cuts, Py_ssize_t count) except -1:
        cdef const uint32_t* codes = <const uint32_t*>self.codes.items
        cdef const int32_t* spans = <const int32_t*>self.spans.items
        cdef list strings
        for _ in range(count):
            strings = None
            while spans[0] != END:
                more = strings_of(codes + spans[1], spans + 2, spans + 2 + spans[0], spans[0])
                strings = joined(strings, more)
                spans += 2 + 2 * spans[0]
            spans += 1
            cuts.append([] if strings is None else strings)
            PyObject_GC_UnTrack(<PyObject*>cuts[len(cuts) - 1])
        return 0


cdef class Cutter(Engine):
    def cut(self, text):
        """The tokens of `text`, as a list of strings that join back to it."""
        return self.strings(text, 0)

    @cython.binding(True)
    def tokenize(self, text):
        """The tokens of `cut`, with offsets and kinds."""
        return self.tokens(text, KINDS)

    @cython.binding(True)
    def cut_for_search(self, text):
        """Whatever someone might type to find the text: overlapping tokens, by start and then by end."""
        return self.strings(text, SEARCH)

    @cython.binding(True)
    def tokenize_for_search(self, text):
        """`cut_for_search`, with offsets and kinds."""
        return self.tokens(text, KINDS | SEARCH)

    @cython.binding(True)
    def tag(self, text, universal=False):
        """The tokens of `cut` with part-of-speech tags: PKU's, or with `universal` Universal POS tags."""
        cdef bint side = universal
        cdef Call call = self.begin_result(text, TAGS | side * UNIVERSAL_TAGS)
        cdef const Tokens* tokens
        cdef list pairs = None
        try:
            while tokens := call.next_tokens():
                pairs = joined(pairs, tagged_pairs(tokens, tokens.tags[side], self.labeller.names))
            return [] if pairs is None else pairs
        finally:
            self.end(call)

    def _all_tokens(self, text):
        return self.tokens(text, KINDS | KEEP_DROPPED)

    cdef list strings(self, text, int wants):
        cdef Call call = self.begin_result(text, wants)
        cdef const Tokens* tokens
        cdef list strings = None
        try:
            while tokens := call.next_tokens():
                strings = joined(strings, strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count))
            return [] if strings is None else strings
        finally:
            self.end(call)

    cdef list tokens(self, text, int wants):
        if token_type is None:
            load_token_type()
        cdef Call call = self.begin_result(text, wants)
        cdef const Tokens* tokens
        cdef list tuples = None
        try:
            while tokens := call.next_tokens():
                tuples = joined(tuples, token_tuples(tokens))
            return [] if tuples is None else tuples
        finally:
            self.end(call)

    def _token_ends(self, text):
        """Every token's end, as int64."""
        cdef Call call = self.begin_result(text, KEEP_DROPPED)
        cdef Buffer output = Buffer()
        cdef const Tokens* tokens
        cdef int64_t* ends
        cdef Py_ssize_t token
        try:
            while tokens := call.next_tokens():
                ends = <int64_t*>room(&output.vector, 8 * tokens.count, 1)
                for token in range(tokens.count):
                    ends[token] = tokens.origin + tokens.ends[token]
                output.vector.size += 8 * tokens.count
            return output
        finally:
            self.end(call)

    def _cut_many(self, list texts):
        """`cut` for each str. Short ones are cut together, and without the GIL unless they need guidance."""
        cdef Buffer inputs = Buffer()
        cdef Gathered gathered = Gathered()
        cdef dict alone = {}
        cdef Py_ssize_t index, count
        cdef Text* text
        for index in range(len(texts)):
            text = <Text*>push(&inputs.vector, sizeof(Text))
            text[0] = text_of_str(texts[index])
            if text.size > LONGEST_GATHERED or self.needs_guidance(texts[index]):
                alone[index], text.size = self.cut(texts[index]), 0
        cdef list cuts = []
        cdef Call call = self.begin()
        try:
            call.result.want(&call.job, 0, None)
            while len(cuts) < inputs.vector.size:
                PyErr_CheckSignals()
                text, count = <Text*>inputs.vector.items + len(cuts), inputs.vector.size - len(cuts)
                with nogil:
                    count = gathered.add_some(call, text, count)
                gathered.move_to(cuts, count)
        finally:
            self.end(call)
        for strings in cuts:  # until now the collector was spared them, since they can be in no cycle
            PyObject_GC_Track(<PyObject*>strings)
        for index, strings in alone.items():
            cuts[index] = strings
        return cuts

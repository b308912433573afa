"""The results that are Python objects. Segmenter inherits these C methods, so no frame lies between."""
cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int32_t, int64_t, uint32_t

from fastseg.engine._workspace cimport Vector, push, room
from fastseg.engine.output._buffer cimport Buffer, append
from fastseg.engine.output._strings cimport strings_of
from fastseg.engine.run._engine cimport Call, text_of_str
from fastseg.engine.run._tokens cimport KEEP_DROPPED, KINDS, SEARCH, TAGS, UNIVERSAL_TAGS, Tokens
from fastseg.engine.scan._text cimport Text
from fastseg.native._threads cimport FREE_THREADED
from fastseg.native._tuples cimport Py_NewRef, PyTuple_SET_ITEM, untracked_tuple


cdef extern from "Python.h":
    PyObject* PyTuple_New(Py_ssize_t size) except NULL
    void PyObject_GC_UnTrack(PyObject* item)
    PyObject* PyTuple_GET_ITEM(object items, Py_ssize_t index)
    PyObject** PySequence_Fast_ITEMS(object items)

cdef enum:
    READY_NUMBERS = 1024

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


cdef inline object number(Py_ssize_t value):
    if FREE_THREADED or value >= READY_NUMBERS:  # threads would contend for a shared number's count
        return value
    return <object>PyTuple_GET_ITEM(numbers, value)


cdef list token_tuples(const Tokens* tokens):
    cdef list made = strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count)
    cdef PyObject** items = PySequence_Fast_ITEMS(made)
    cdef PyObject* token
    cdef Py_ssize_t index
    end = None
    for index in range(tokens.count):
        is_next = index and tokens.starts[index] == tokens.ends[index - 1]
        start = end if is_next else number(tokens.origin + tokens.starts[index])
        end = number(tokens.origin + tokens.ends[index])
        token = untracked_tuple(token_type, 4)
        PyTuple_SET_ITEM(token, 0, items[index])
        PyTuple_SET_ITEM(token, 1, Py_NewRef(<PyObject*>start))
        PyTuple_SET_ITEM(token, 2, Py_NewRef(<PyObject*>end))
        PyTuple_SET_ITEM(token, 3, Py_NewRef(PyTuple_GET_ITEM(kind_names, tokens.kinds[index])))
        items[index] = token
    return made


cdef list tagged_pairs(const Tokens* tokens, const uint32_t* tags, list names):
    cdef list made = strings_of(tokens.codes, tokens.starts, tokens.ends, tokens.count)
    cdef PyObject** items = PySequence_Fast_ITEMS(made)
    cdef PyObject* pair
    cdef Py_ssize_t index
    for index in range(tokens.count):
        name = names[tags[index]]
        pair = PyTuple_New(2)
        PyObject_GC_UnTrack(pair)
        PyTuple_SET_ITEM(pair, 0, items[index])
        PyTuple_SET_ITEM(pair, 1, Py_NewRef(<PyObject*>name))
        items[index] = pair
    return made


cdef int gather(Call call, Text* text, Vector* codes, Vector* spans) except -1 nogil:
    """Append each piece's codes, and its count of tokens, its length, its starts and its ends. Then -1."""
    cdef const Tokens* tokens = &call.result.tokens
    cdef int32_t sizes[2]
    call.result.start(&call.job, text, &call.space)
    while call.result.next(&call.job, text, &call.space):
        sizes[0], sizes[1] = tokens.count, tokens.last + 2
        append(codes, tokens.codes, 4 * sizes[1])
        append(spans, sizes, 8)
        append(spans, tokens.starts, 4 * tokens.count)
        append(spans, tokens.ends, 4 * tokens.count)
    sizes[0] = -1
    return append(spans, sizes, 4)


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
        """`cut` for each str, giving up the GIL once for all that need no guidance."""
        cdef Buffer inputs = Buffer(), gathered_codes = Buffer(), gathered_spans = Buffer()
        cdef list cuts = [self.cut(text) if self.needs_guidance(text) else None for text in texts]
        cdef Py_ssize_t index
        for index in range(len(cuts)):
            if cuts[index] is None:
                (<Text*>push(&inputs.vector, sizeof(Text)))[0] = text_of_str(texts[index])
        cdef Call call = self.begin()
        try:
            call.result.want(&call.job, 0, None)
            with nogil:
                for index in range(inputs.vector.size):
                    gather(
                        call, <Text*>inputs.vector.items + index, &gathered_codes.vector,
                        &gathered_spans.vector,
                    )
        finally:
            self.end(call)
        cdef const uint32_t* codes = <const uint32_t*>gathered_codes.vector.items
        cdef const int32_t* spans = <const int32_t*>gathered_spans.vector.items
        cdef list strings
        for index in range(len(cuts)):
            if cuts[index] is None:
                strings = None
                while spans[0] >= 0:
                    strings = joined(strings, strings_of(codes, spans + 2, spans + 2 + spans[0], spans[0]))
                    codes += spans[1]
                    spans += 2 + 2 * spans[0]
                spans += 1
                cuts[index] = [] if strings is None else strings
        return cuts


cdef inline list joined(list earlier, list more):
    """Most texts are one piece, whose list then needs no copy."""
    if earlier is None:
        return more
    earlier += more
    return earlier

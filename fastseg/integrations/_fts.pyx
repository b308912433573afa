"""Terms as one string for FTS5. It splits at ASCII signs, but takes their wide forms for letters."""
from cpython.unicode cimport PyUnicode_FromKindAndData
from libc.stdint cimport uint32_t

from fastseg.engine._workspace cimport push, room
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.output._format cimport Rewriter
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport Tokens

from fastseg.search._terms import TermLister


cdef inline uint32_t widened(uint32_t code) noexcept:
    if code > c"~" or code <= c" " or c"0" <= code <= c"9" or c"a" <= code | 32 <= c"z":
        return code
    return code + 0xFEE0


cdef str without_last_space(Buffer codes):
    return PyUnicode_FromKindAndData(4, codes.vector.items, max(codes.vector.size - 1, 0))


def spaced(list terms not None):
    cdef Buffer codes = Buffer()
    cdef Py_UCS4 character
    cdef str term
    for term in terms:
        for character in term + " ":
            (<uint32_t*>push(&codes.vector, 4))[0] = widened(character)
    return without_last_space(codes)


def spaced_terms(Engine engine not None, text):
    """`spaced` for the terms of a text, with no string for each."""
    cdef Buffer codes = Buffer()
    cdef Rewriter lister = TermLister()
    cdef Call call = engine.begin_result(text, 0)
    cdef const Tokens* tokens
    cdef uint32_t* term
    cdef Py_ssize_t index, at, length
    try:
        while tokens := call.next_tokens():
            tokens = lister.rewritten(tokens)
            for index in range(tokens.count):
                length = tokens.ends[index] - tokens.starts[index]
                term = <uint32_t*>room(&codes.vector, length + 1, 4)
                for at in range(length):
                    term[at] = widened(tokens.codes[tokens.starts[index] + at])
                term[length] = c" "
                codes.vector.size += length + 1
    finally:
        engine.end(call)
    return without_last_space(codes)

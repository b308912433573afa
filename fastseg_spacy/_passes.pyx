"""The passes over a text for a Doc, which make no Python object for a token."""
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport KEEP_DROPPED, KINDS, TAGS, UNIVERSAL_TAGS, Tokens
from fastseg.native._records cimport DATE, TIME

STARTS_TOKEN = 0x80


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


def write_tags(Engine engine not None, str text not None, rows, bytes ids not None):
    """Turn each (start, length) of an array of uint64 into the ids of that token's two tags.

    `ids` has a uint64 for each name of a tag, and then the two for whitespace. False, with the rows spoilt,
    if they are not the engine's own tokens.
    """
    cdef Call call = None
    cdef Py_buffer view
    cdef const char* table = ids
    PyObject_GetBuffer(rows, &view, PyBUF_C_CONTIGUOUS | PyBUF_WRITABLE)
    try:
        call = engine.begin_result(text, TAGS | UNIVERSAL_TAGS | KEEP_DROPPED)
        return fill_rows(call, text, <uint64_t*>view.buf, view.len // 16, <uint64_t*>table, len(ids) // 8 - 2)
    finally:
        PyBuffer_Release(&view)
        if call is not None:
            engine.end(call)


cdef bint fill_rows(
    Call call, str text, uint64_t* row, Py_ssize_t count, const uint64_t* ids, size_t names,
) except -1:
    cdef const uint64_t* last = row + 2 * count
    cdef const Tokens* tokens
    cdef Py_ssize_t token
    cdef uint64_t start, end
    while tokens := call.next_tokens():
        for token in range(tokens.count):
            start, end = tokens.origin + tokens.starts[token], tokens.origin + tokens.ends[token]
            if (<Py_UCS4>tokens.codes[tokens.starts[token]]).isspace() and text[start:end].isspace():
                while row < last and row[0] < end:  # none, if the Doc keeps it as a word's flag
                    if row[0] + row[1] > end:
                        return False
                    row[0], row[1] = ids[names], ids[names + 1]
                    row += 2
            elif row == last or row[0] != start or row[1] != end - start:
                return False
            elif max(tokens.tags[0][token], tokens.tags[1][token]) >= names:
                return False
            else:
                row[0], row[1] = ids[tokens.tags[0][token]], ids[tokens.tags[1][token]]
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

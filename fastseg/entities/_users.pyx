"""What needs more care than the model's scores: the user's own words, and invisible marks."""
from cpython.unicode cimport PyUnicode_READ
from libc.stdint cimport uint32_t
from libc.string cimport memset

from fastseg.engine.run._engine cimport Call, Engine, text_of_str
from fastseg.engine.run._tokens cimport KEEP_DROPPED, Tokens
from fastseg.engine.scan._characters cimport is_invisible
from fastseg.engine.scan._text cimport Text
from fastseg.engine.scan._user_words cimport FORCED, REMOVED, WEIGHTED, flags_of
from fastseg.entities._labels cimport FORBIDDEN, LANES, forbid_edge


def mark_places(text):
    """Where the invisible marks stand."""
    cdef Text whole = text_of_str(text)
    cdef Py_ssize_t position
    cdef uint32_t code
    cdef list places = []
    for position in range(whole.size):
        code = PyUnicode_READ(whole.width, <void*>whole.data, position)
        if not 0x3000 <= code < 0xFE00 and is_invisible(code):
            places.append(position)
    return places


def has_words(Engine engine not None):
    """Whether any word was added or removed."""
    users = engine.users
    return users is not None and users.trie.flags_seen & (FORCED | WEIGHTED | REMOVED) != 0


def added_spans(Engine engine not None, text):
    """(start, end) of each token that is a word of the user's. A pattern's match is none."""
    cdef Call call = engine.begin_result(text, KEEP_DROPPED)
    cdef const Tokens* tokens
    cdef Py_ssize_t token, start, end
    cdef int flags
    cdef list spans = []
    try:
        while call.job.users and (tokens := call.next_tokens()):
            for token in range(tokens.count):
                start, end = tokens.starts[token], tokens.ends[token]
                flags = flags_of(call.job.users, call.job.tables, tokens.codes + start, end - start)
                if flags & (FORCED | WEIGHTED):
                    spans.append((tokens.origin + start, tokens.origin + end))
        return spans
    finally:
        engine.end(call)


def without_removed(Engine engine not None, list names not None):
    """The Tokens whose words were not removed."""
    cdef Call call = engine.begin()
    cdef bytes codes
    cdef int flags
    cdef list kept = []
    try:
        if not call.job.users or not call.job.users.flags_seen & REMOVED:
            return names
        for name in names:
            codes = name.text.encode("utf-32-le", "surrogatepass")
            flags = flags_of(call.job.users, call.job.tables, <uint32_t*><char*>codes, len(codes) // 4)
            if not flags & REMOVED:
                kept.append(name)
        return kept
    finally:
        engine.end(call)


def keep_whole(bytearray scores not None, Py_ssize_t start, Py_ssize_t end, bint apart):
    """Let no name start or end inside a span, or with `apart` touch it at all."""
    cdef Py_ssize_t position
    cdef signed char* lanes = <signed char*><char*>scores
    if not 0 <= start < end <= len(scores) // LANES:
        raise ValueError("the span lies outside the scores")
    if apart:
        memset(lanes + LANES * start, FORBIDDEN, LANES * (end - start))
    for position in range(start + 1, end):
        forbid_edge(lanes + LANES * position)

from libc.stdint cimport int32_t, uint32_t

from fastseg.engine._workspace cimport Vector, Workspace
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._span_set cimport SpanSet
from fastseg.engine.run._tokens cimport Tokens
from fastseg.jieba._phrases cimport Phrases


cdef enum:  # what `segment` gives beside the tokens
    WITH_TAGS = 1
    WITH_KNOWN_WORDS = 2

ctypedef struct Tagged:
    int32_t start
    int32_t end
    uint32_t tag


cdef class Cut:
    cdef Tokens tokens
    cdef Engine engine
    cdef Call call  # while `tokens` are the engine's own
    cdef Vector codes
    cdef Vector ends  # after a 0
    cdef Vector tagged  # the engine's own tokens, if it tagged them
    cdef Vector spare
    cdef SpanSet known
    cdef bint has_known
    cdef bint has_blank_unit
    cdef Vector guesses
    cdef Vector uncovered

    cdef int start(self, str text) except -1
    cdef int segment(self, Engine engine, str text, Phrases phrases, int needs) except -1
    cdef int note_known_words(self, const Tokens* tokens, const Workspace* space) except -1
    cdef int end_call(self) except -1
    cdef int clear_known(self, Py_ssize_t length) except -1
    cdef int segment_lines(self, Engine engine, list lines) except -1
    cdef int extend(self, Cut share) except -1
    cdef int finish(self, Phrases phrases, int doubts) except -1
    cdef int split_whitespace(self) except -1
    cdef int find_known_words(self, Engine engine, str text, bint with_units) except -1
    cdef int add_units(self, const Workspace* space, bint is_adapted) except -1
    cdef bint units_suffice(self) except -1
    cdef int add_inner_words(self) except -1
    cdef int list_all_words(self) except -1

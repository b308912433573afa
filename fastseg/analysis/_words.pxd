from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t

from fastseg.analysis._reader cimport Reader
from fastseg.engine._workspace cimport Vector
from fastseg.engine.run._engine cimport Call
from fastseg.engine.run._job cimport Job
from fastseg.engine.run._tokens cimport Tokens


cdef enum Trait:
    WANTED = 1  # no filter drops it
    WORDLIKE = 2  # it has a letter, and is no number or address
    USERS = 4
    BLANK = 8
    LINE_END = 16

cdef enum Role:  # in a negation
    NEGATES = 1
    DEGREE = 2  # may stand before the negated word, and changes little: 不太新鲜
    MODAL = 4  # may stand there, and says something itself: 不能上网
    VOID = 8  # looks like a negation and is none: 不得不
    BEGINS = 16  # a longer expression
    LIGHT = 32  # a stop word that says something once it is negated: 不会再来

ctypedef struct Word:
    uint64_t key
    int32_t start  # in the reader's `codes`
    int32_t end
    uint32_t tag  # if the reader wants tags
    uint8_t traits
    uint8_t role

ctypedef struct Negation:
    Py_ssize_t negator  # the word that negates, or -1 if the words up to `end` negate nothing
    Py_ssize_t body  # the first word after the negating expression
    Py_ssize_t end  # past the negated word
    uint64_t key  # of the expression, which is one for 不, 并不 and 不太
    bint is_backward  # the negated word comes first, as in 接受不了


cdef class WordReader(Reader):
    cdef Vector words
    cdef Vector codes
    cdef bytes wanted_tags
    cdef Py_ssize_t min_length
    cdef bint has_stop_words

    cdef int choose(self, tags, Py_ssize_t min_length) except -1
    cdef bint allows(self, const Job* job, const Tokens* tokens, Py_ssize_t token) noexcept nogil
    cdef int append(self, const Job* job, const Tokens* tokens) except -1 nogil
    cdef int take(self, Word* words, Py_ssize_t count, const uint32_t* codes) except -1 nogil


cdef Negation negation_at(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil


cdef inline bint may_start_negation(
    const Word* words, Py_ssize_t count, Py_ssize_t at, const uint32_t* codes,
) noexcept nogil:
    return words[at].role & (NEGATES | BEGINS) or (at + 1 < count and codes[words[at].end] == 0x4E0D)  # 不

from libc.stdint cimport uint8_t

from fastseg.engine._workspace cimport Scratch, Workspace
from fastseg.engine.run._job cimport Job
from fastseg.engine.run._result cimport Result
from fastseg.engine.run._tags cimport Labeller
from fastseg.engine.run._tokens cimport Tokens
from fastseg.engine.scan._text cimport Text
from fastseg.engine.scan._user_words cimport UserWords
from fastseg.lexicon._tables cimport MappedTables


cdef class Engine:
    cdef Job job
    cdef MappedTables mapped
    cdef UserWords users
    cdef object corpus
    cdef bint guided
    cdef tuple finders
    cdef int label_oov
    cdef Labeller labeller
    cdef Call idle  # the top of a stack of scratch memories

    cdef Call begin(self)
    cdef bint needs_guidance(self, object string) except -1
    cdef Call begin_text(self, object string, bint guided, int granularity=*)
    cdef Call begin_result(self, object string, int wants)
    cdef Call begin_sized(self, object string, int wants, int granularity)
    cdef Labeller tag_source(self)
    cdef end(self, Call call)


cdef class Call(Scratch):
    cdef Job job
    cdef Text text
    cdef UserWords users
    cdef Result result
    cdef object held
    cdef Call next_idle

    cdef bint advance(self) except -1
    cdef const Tokens* next_tokens(self) except? NULL


cdef Text text_of_str(object string) except *
cdef Text guided_text(object string, tuple guidance) except *
cdef invalid_utf8(const uint8_t[::1] data, Py_ssize_t offset)

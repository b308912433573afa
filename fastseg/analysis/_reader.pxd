from libc.stdint cimport int32_t

from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._tokens cimport Tokens
from fastseg.engine.scan._text cimport Text
from fastseg.native._records cimport WHITESPACE


cdef class Reader:
    cdef int wants

    cdef void begin(self, Call call) noexcept
    cdef int add(self, Call call) except -1 nogil
    cdef int finish(self) except -1 nogil
    cdef bint read_text(self, Call call, Text* text) except -1 nogil
    cdef bint read_packed(self, Call call, Text* texts, Py_ssize_t count, bint packs) except -1 nogil
    cdef bint read_together(self, Engine engine, Text* texts, Py_ssize_t count, int size) except -1
    cdef int read_strings(self, Engine engine, list strings, int size) except -1
    cdef int read_alone(self, Engine engine, text, int size) except -1


cdef inline bint is_space(const Tokens* tokens, int32_t start, int32_t end) noexcept nogil:
    while start < end and tokens.classes[start] == WHITESPACE:
        start += 1
    return start == end


cdef inline bint holds_line_end(const Tokens* tokens, int32_t start, int32_t end) noexcept nogil:
    while start < end and tokens.codes[start] != c"\n":
        start += 1
    return start < end

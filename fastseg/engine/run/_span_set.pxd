# A set of spans that lists itself in order. A short span is one bit, so adding it twice costs nothing.
from libc.stdint cimport int32_t, uint8_t

from fastseg.engine._workspace cimport Vector, push
from fastseg.engine.run._tokens cimport Tokens
from fastseg.native._portable cimport unlikely


cdef enum:
    LONG = 8  # the least length of a span that is kept in `long_spans`

ctypedef struct Span:
    int32_t start
    int32_t end
    int32_t turn  # of two that are equal, the later gives the kind
    int32_t kind

ctypedef struct SpanSet:
    uint8_t* lengths  # at each start, bit (length - 1) of each span; the top bit stands for the long ones
    uint8_t* kinds  # by the number of that bit in `lengths`
    Py_ssize_t size  # in characters
    Vector memory
    Vector long_spans
    Vector listed


cdef int clear_spans(SpanSet* spans, Py_ssize_t size) except -1 nogil
cdef int list_spans(SpanSet* spans, bint with_kinds, Tokens* tokens) except -1 nogil
cdef void free_spans(SpanSet* spans) noexcept nogil


cdef inline int add_span(SpanSet* spans, int32_t start, int32_t end, uint8_t kind) except -1 nogil:
    cdef int bit = min(end - start, LONG) - 1
    cdef Span span
    spans.lengths[start] |= 1 << bit
    spans.kinds[8 * start + bit] = kind
    if unlikely(bit == LONG - 1):
        span = Span(start, end, spans.long_spans.size, kind)
        (<Span*>push(&spans.long_spans, sizeof(Span)))[0] = span
    return 0

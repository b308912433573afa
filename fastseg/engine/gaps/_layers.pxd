from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t

from fastseg.engine._workspace cimport Vector, Workspace
from fastseg.lexicon._tables cimport Layer, Tables


cdef enum:
    LAYER_FEATURES = 13

ctypedef struct Example:  # a gap as a trainer sees it
    int64_t gap
    int32_t score  # before the layer's weights
    uint32_t signatures[LAYER_FEATURES - 1]  # of all but the context; 0 for none


cdef uint8_t tag_of(const Tables* tables, const Workspace* space, int32_t start, int32_t end) noexcept nogil
cdef int cuts_inside(const Tables* tables, Layer layer, const Workspace* space) noexcept nogil
cdef int apply_layer(
    const Tables* tables, Layer layer, Workspace* space, int16_t* scores, bint only_parts,
) except -1 nogil
cdef int list_examples(
    const Tables* tables, Workspace* space, bint only_parts, Vector* examples,
) except -1 nogil

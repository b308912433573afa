from libc.stdint cimport int16_t, int32_t, uint64_t

from fastseg.engine._workspace cimport Vector, Workspace
from fastseg.lexicon._tables cimport Layer, Tables


cdef enum:
    LAYER_FEATURES = 11
    TAGGED_LENGTHS = 4  # a longer word counts as one of this length

ctypedef struct Example:  # a gap as a trainer sees it
    int gap  # in the whole text
    int score  # before the layer's weights
    int token_start  # of the token before the gap, or around it
    int token_end  # of the token after the gap, or around it
    int slots[LAYER_FEATURES]


cdef inline uint64_t tag_of(const Workspace* space, int32_t start, int32_t end) noexcept nogil:
    return space.gap.tags[TAGGED_LENGTHS * start + min(end - start, <int32_t>TAGGED_LENGTHS) - 1]


cdef void list_tags(const Tables* tables, Workspace* space) noexcept nogil
cdef void apply_layer(Layer layer, Workspace* space, int16_t* scores, bint only_parts) noexcept nogil
cdef int list_examples(Layer layer, Workspace* space, bint only_parts, Vector* examples) except -1 nogil

from libc.stdint cimport int32_t

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables
from fastseg.native._records cimport EdgeWeights


cdef enum:
    IMPOSSIBLE = -(1 << 25)
    MAX_UNKNOWN_LENGTH = 4  # a longer token is a known word, an atom or a candidate


cdef inline int32_t tagged(int32_t weight, int length) noexcept nogil:
    """A score times 8 with a token's length in the low bits, so that `max` finds the best of both."""
    return 8 * weight + length


cdef void index_features(const Tables* tables, Workspace* space) noexcept nogil
cdef void score_characters(const Tables* tables, Workspace* space, bint merge) noexcept nogil
cdef int score_edges(const EdgeWeights* weights, Workspace* space) except -1 nogil
cdef void forbid_edge(Workspace* space, int32_t start, int32_t length) noexcept nogil
cdef void decode_cells(Workspace* space) noexcept nogil
cdef int list_edges(const Tables* tables, Workspace* space) except -1 nogil

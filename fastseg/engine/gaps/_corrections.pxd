from libc.stdint cimport int16_t, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from fastseg.engine._workspace cimport Workspace
from fastseg.lexicon._tables cimport Tables


ctypedef struct Site:  # a gap that a correction may turn
    uint64_t words  # a hash of the token around it, or of the two beside it
    uint64_t context  # and of the character on each side of those too
    int64_t gap
    uint32_t pair  # the symbols beside it
    uint8_t before  # how many characters of the tokens lie before it
    uint8_t after
    uint8_t is_cut


cdef Site site_at(
    const Tables* tables, const Workspace* space, const int16_t* scores, int32_t gap,
) noexcept nogil
cdef void apply_corrections(
    const Tables* tables, const Workspace* space, const int16_t* unadapted, int16_t* scores,
) noexcept nogil

from libc.stdint cimport int16_t, int32_t, uint16_t

from fastseg.engine._workspace cimport Workspace
from fastseg.engine.scan._user_words cimport UserTrie
from fastseg.lexicon._tables cimport Tables


ctypedef struct Probe:  # neighbours that may spell a term
    const uint16_t* slot
    uint16_t fingerprint
    int32_t start
    int32_t end


cdef int join_terms(
    const UserTrie* users, const Tables* tables, Workspace* space, int16_t* scores,
) except -1 nogil


cdef inline const Probe* last_probes(const Workspace* space) noexcept nogil:
    """Those of the `join_terms` that has just run, chosen or not. One that starts at -1 ends them."""
    return <const Probe*>space.choices.items + space.choices.size


cdef inline bint is_term(const Probe* probe) noexcept nogil:
    """Of strings that are not terms, one in 65,535 passes."""
    return probe.slot[0] == probe.fingerprint

"""Short texts are cut as one piece, since every loop of the pipeline costs a misprediction or two a piece.

PACK_GAP newlines follow each text. No feature sees further, so the tokens are those of the text alone.
"""
from fastseg.engine.oov._candidates cimport RECURRING_STRINGS
from fastseg.engine.run._job cimport BACKWARD, FORWARD, HYBRID, proposals
from fastseg.native._hashing cimport slot_of
from fastseg.native._records cimport BOUNDARY_SYMBOL, PairRecord


cdef bint may_pack(const Job* job) noexcept nogil:
    """Not if strings are counted within each line, or if the two newlines would have weights of their own."""
    cdef unsigned int key = BOUNDARY_SYMBOL | BOUNDARY_SYMBOL << 16
    cdef size_t offset = <size_t>slot_of(&job.tables.levels[2], key) << job.tables.pair_shift
    return (
        job.method in (HYBRID, FORWARD, BACKWARD) and not proposals(job) & RECURRING_STRINGS
        and (<const PairRecord*>(<const char*>job.tables.levels[2].records + offset)).key != key
    )

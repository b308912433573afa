"""Short texts are cut as one piece, since every loop of the pipeline costs a misprediction or two a piece.

PACK_GAP newlines follow each text. No feature sees further, so the tokens are those of the text alone.
"""
from fastseg.engine.run._job cimport BIDIRECTIONAL, VITERBI
from fastseg.native._hashing cimport slot_of
from fastseg.native._records cimport BOUNDARY_SYMBOL, PairRecord


cdef bint may_pack(const Job* job) noexcept nogil:
    """Not if a trigram or a layer would see past the two newlines, or they have weights of their own."""
    if job.method in (VITERBI, BIDIRECTIONAL) and (job.tables.order == 3 or job.tables.is_adapted):
        return False
    cdef unsigned int key = BOUNDARY_SYMBOL | BOUNDARY_SYMBOL << 16
    cdef size_t offset = <size_t>slot_of(&job.tables.levels[2], key) << job.tables.pair_shift
    return (<const PairRecord*>(<const char*>job.tables.levels[2].records + offset)).key != key

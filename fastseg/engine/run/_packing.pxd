from fastseg.engine.run._job cimport Job


cdef enum:
    PACK_SIZE = 4096  # bytes; no more than a piece's window, so that a pack is one piece
    PACK_GAP = 2


cdef bint may_pack(const Job* job) noexcept nogil

"""Packs short lines into one piece, since every loop of the pipeline costs a misprediction or two a piece.

Two newlines follow each line. No feature sees further, so the tokens are those of the line alone.
"""
from libc.string cimport memchr, memcpy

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


cdef Py_ssize_t pack_lines(Pack* pack, const uint8_t* data, Py_ssize_t size) noexcept nogil:
    """Take as many whole lines as fit. Returns how many bytes of `data` they were."""
    cdef Py_ssize_t length, used = 0
    cdef const uint8_t* newline
    pack.size = 0
    while used < size and pack.size < PACK_SIZE:
        newline = <const uint8_t*>memchr(data + used, c"\n", min(size - used, PACK_SIZE - pack.size - 1))
        if not newline:
            break
        length = newline + 1 - (data + used)
        memcpy(pack.data + pack.size, data + used, length)
        pack.data[pack.size + length] = c"\n"
        pack.size += length + 1
        used += length
    return used

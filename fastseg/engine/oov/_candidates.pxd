# What the heuristics that propose unknown words share.
from libc.stdint cimport uint8_t

from fastseg.engine._workspace cimport Candidate, Workspace, push


# Which heuristics are on. fastseg/engine/oov/settings.py names them in this order.
cdef enum:
    FACTOIDS = 1
    NAMES = 2
    PLACES = 4
    RECURRING_STRINGS = 8
    MERGE = 16
    ORGANIZATIONS = 32

# A candidate's feature is its rule plus a band, below BANDS, that says how well it fits.
cdef enum:
    BANDS = 16
    DIGITS_RULE = 0
    NUMERALS_RULE = 16
    SHORT_NAME_RULE = 32
    LONG_NAME_RULE = 48
    RARE_NAME_RULE = 64
    FOREIGN_NAME_RULE = 80
    LONG_FOREIGN_NAME_RULE = 96
    DOTTED_NAME_RULE = 112
    SHORT_PLACE_RULE = 128
    LONG_PLACE_RULE = 144
    RECURRING_RULE = 160
    KATAKANA_RULE = 176


cdef inline int band(int odds) noexcept nogil:
    """One band a nat, from quarter nats."""
    return min(max(odds, 0) >> 2, BANDS - 1)


cdef inline int propose(
    Workspace* space, Py_ssize_t start, Py_ssize_t end, uint8_t kind, int feature, int emission,
) except -1 nogil:
    (<Candidate*>push(&space.candidates, sizeof(Candidate)))[0] = Candidate(
        start, end - start, emission, feature, kind
    )
    return 0

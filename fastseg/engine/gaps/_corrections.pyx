"""The corrections that `adapt` learnt. Each is found by 64 bits of the text itself, so it turns no other gap.

Stored lexicons depend on these hashes: never change them.
"""
from libc.string cimport memcpy

from fastseg.engine.gaps._scores cimport MARGIN, may_turn, turn
from fastseg.lexicon._tables cimport Correction, correction_bit, fold
from fastseg.native._hashing cimport scramble
from fastseg.native._portable cimport unlikely
from fastseg.native._records cimport BOUNDARY_SYMBOL


cdef enum:
    REACH = 64  # the rest of a longer token is not read, which keeps the time linear


cdef inline uint64_t extended(
    uint64_t key, const Tables* tables, const Workspace* space, int32_t at,
) noexcept nogil:
    key = scramble(key + (0 if space.symbols[at] == BOUNDARY_SYMBOL else fold(tables, space.codes[at])) + 1)
    return key ^ key >> 32


cdef Site site_at(
    const Tables* tables, const Workspace* space, const int16_t* scores, int32_t gap,
) noexcept nogil:
    cdef int32_t at, start = gap - 1, end = gap + 1
    cdef Site site
    while start > max(gap - REACH, 0) and scores[start] <= 0:
        start -= 1
    while end < min(gap + REACH, space.length) and scores[end] <= 0:
        end += 1
    site.gap, site.is_cut = gap, scores[gap] > 0
    site.before, site.after = gap - start, end - gap
    memcpy(&site.pair, space.symbols + gap - 1, 4)
    site.words = <uint64_t>(site.before << 9 | site.after << 1 | site.is_cut) << 32
    for at in range(start, end):
        site.words = extended(site.words, tables, space, at)
    site.context = extended(extended(site.words, tables, space, start - 1), tables, space, end)
    return site


cdef const Correction* find(const Tables* tables, uint64_t key) noexcept nogil:
    cdef const Correction* first = tables.corrections
    cdef Py_ssize_t count = tables.correction_count
    while count > 1:
        first += count // 2 if first[count // 2].key <= key else 0
        count -= count // 2
    return first if first.key == key else NULL


cdef void apply_corrections(
    const Tables* tables, const Workspace* space, const int16_t* unadapted, int16_t* scores,
) noexcept nogil:
    """A correction in its context overrules one of the same words anywhere."""
    cdef const Correction* found
    cdef int32_t gap
    cdef uint32_t pair
    cdef Site site
    for gap in range(1, space.length):
        memcpy(&pair, space.symbols + gap - 1, 4)
        pair = correction_bit(pair)
        if unlikely(tables.corrected_pairs[pair >> 5] >> (pair & 31) & 1) and may_turn(space, unadapted, gap):
            site = site_at(tables, space, unadapted, gap)
            found = find(tables, site.context)
            if not found:
                found = find(tables, site.words)
            if found:
                turn(scores + gap, MARGIN if found.is_cut else -MARGIN)

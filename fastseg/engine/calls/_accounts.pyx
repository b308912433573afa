"""Says what makes up the gap model's score at each gap."""
from libc.stdint cimport int8_t, uint16_t, uint32_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport BARRED, Match, Workspace, fits
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._gap_method cimport score_base
from fastseg.engine.run._job cimport NEEDS_LATTICE, Job, uses_gaps
from fastseg.engine.run._pieces cimport analyse_piece
from fastseg.lexicon._tables cimport Tables
from fastseg.native._records cimport CHARACTER_GAPS, CHARACTER_LANES, PAIR_GAPS, WORD_LANES, GapPair


cdef void note(list accounts, Py_ssize_t gap, str source, Py_ssize_t start, Py_ssize_t end, int weight):
    if weight and 0 < gap < len(accounts):
        accounts[gap].append((source, start, end, weight))


cdef list model_accounts(const Tables* tables, const Workspace* space):
    cdef list accounts = [[] for _ in range(space.length)]
    cdef const GapPair* pair
    cdef const Match* match
    cdef const int8_t* row
    cdef Py_ssize_t at, lane, end
    cdef uint32_t key
    cdef int weight
    for at in range(1, space.length):
        note(accounts, at, "shape", at, at, tables.gaps.shapes[space.shapes[at]])
    for at in range(-2, space.length + 2):
        for lane in range(CHARACTER_GAPS):
            weight = tables.gaps.characters[CHARACTER_LANES * space.symbols[at] + lane]
            note(accounts, at - 2 + lane, "character", at, at + 1, weight)
    for at in range(-1, space.length):
        pair = <const GapPair*>space.pairs[at]
        memcpy(&key, space.symbols + at, 4)
        for lane in range(PAIR_GAPS if key and pair.key == key else 0):
            note(accounts, at - 1 + lane, "pair", at, at + 2, pair.weights[lane])
    for at in range(space.matches.size):
        match = <const Match*>space.matches.items + at
        end = match.start + match.length
        if match.length > 2 and match.word >= 0 and fits(space, match.start, end):
            row = tables.gaps.words + WORD_LANES * min(<uint16_t>match.score, tables.gaps.last_word_row)
            for lane in range(WORD_LANES):
                note(accounts, match.start - 2 + lane, "word", match.start, end, row[lane])
    return accounts


def gap_accounts(Engine engine, text):
    """For a text of one piece, each free gap and its (source, start, end, weight), which add up to its score.

    There are none unless the gap model is in use.
    """
    cdef Call call = engine.begin_text(text, False)
    cdef Workspace* space = &call.space
    cdef Py_ssize_t gap
    call.job.needs = NEEDS_LATTICE
    cdef Job job = call.job
    try:
        if not uses_gaps(&call.job) or not analyse_piece(&call.job, &call.text, space):
            return []
        found = model_accounts(call.job.tables, space)
        score_base(&call.job, space)
        base = [space.gap.standard[gap] for gap in range(space.length)]
        call.job = job
        call.advance()
        for gap in range(1, space.length):
            note(found, gap, "factoid", gap, gap, base[gap] - sum([part[3] for part in found[gap]]))
            note(found, gap, "settings", gap, gap, space.gap.standard[gap] - base[gap])
            note(found, gap, "size", gap, gap, space.gap.scores[gap] - space.gap.standard[gap])
        return [(gap, found[gap]) for gap in range(1, space.length) if not space.gaps[gap] & BARRED]
    finally:
        engine.end(call)

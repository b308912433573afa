"""Says what makes up the gap model's score at each gap."""
from libc.stdint cimport int8_t, int16_t, uint32_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport BARRED, Match, Workspace
from fastseg.engine.gaps._scores cimport ends_line, finish_sums, weights_of
from fastseg.engine.run._engine cimport Call, Engine, text_of_str
from fastseg.engine.run._gap_method cimport respect_factoids, revise_scores
from fastseg.engine.run._job cimport NEEDS_LATTICE, Job, uses_gaps
from fastseg.engine.run._pieces cimport analyse_piece
from fastseg.lexicon._tables cimport Tables
from fastseg.native._records cimport CHARACTER_GAPS, CHARACTER_LANES, PAIR_GAPS, WORD_LANES, GapPair


cdef bint reaches(const Workspace* space, Py_ssize_t start, Py_ssize_t end, Py_ssize_t gap) noexcept:
    """Whether no part of a span lies past a line end."""
    return not (
        start <= gap - 3 and end < gap and ends_line(space, gap - 2)
        or end >= gap + 3 and start > gap and ends_line(space, gap + 1)
    )


cdef list model_accounts(const Tables* tables, const Workspace* space):
    cdef list parts = [], accounts = [[] for _ in range(space.length)]
    cdef const GapPair* pair
    cdef const Match* match
    cdef const int8_t* row
    cdef Py_ssize_t at, lane, seen
    cdef uint32_t key
    for at in range(1, space.length):
        parts.append((at, "shape", at, at, tables.gaps.shapes[space.shapes[at]]))
    for at in range(-2, space.length + 2):
        for lane in range(CHARACTER_GAPS):
            seen = at if reaches(space, at, at + 1, at - 2 + lane) else at + 1 if lane else at - 1
            key = CHARACTER_LANES * space.symbols[seen] + lane
            parts.append((at - 2 + lane, "character", seen, seen + 1, tables.gaps.characters[key]))
    for at in range(-1, space.length):
        pair = <const GapPair*>space.pairs[at]
        memcpy(&key, space.symbols + at, 4)
        for lane in range(PAIR_GAPS if key and pair.key == key else 0):
            parts.append((at - 1 + lane, "pair", at, at + 2, pair.weights[lane]))
    for at in range(space.matches.size):
        match = <const Match*>space.matches.items + at
        row = weights_of(tables, space, match)
        for lane in range(WORD_LANES if row else 0):
            parts.append((match.start - 2 + lane, "word", match.start, match.start + match.length, row[lane]))
    for gap, source, start, end, weight in parts:
        if weight and 0 < gap < space.length and reaches(space, start, end, gap):
            accounts[gap].append((source, start, end, weight))
    return accounts


cdef int note_changes(list accounts, str source, const int16_t* scores) except -1:
    """Put down to one source what the scores have gained on their accounts."""
    cdef Py_ssize_t gap
    for gap in range(1, len(accounts)):
        change = scores[gap] - sum([part[3] for part in accounts[gap]])
        if change:
            accounts[gap].append((source, gap, gap, change))
    return 0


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
        finish_sums(call.job.tables, space)
        revise_scores(&call.job, space)
        note_changes(found, "neural" if space.gap.given else "second look", space.gap.scores)
        respect_factoids(&call.job, space)
        note_changes(found, "factoid", space.gap.scores)
        call.job = job
        call.advance()
        note_changes(found, "settings", space.gap.standard)
        note_changes(found, "size", space.gap.scores)
        return [(gap, found[gap]) for gap in range(1, space.length) if not space.gaps[gap] & BARRED]
    finally:
        engine.end(call)


def without_marks(Engine engine, text):
    """A text of one piece as the kernels cut it: without its invisible marks."""
    cdef Call call = engine.begin()
    try:
        call.text, call.job.hides_marks = text_of_str(text), True
        if not analyse_piece(&call.job, &call.text, &call.space) or not call.space.written.places:
            return text
        return "".join([text[call.space.written.places[at]] for at in range(call.space.length)])
    finally:
        engine.end(call)

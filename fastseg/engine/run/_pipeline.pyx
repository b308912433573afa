"""Chooses the tokens of each piece by the job's method."""
from libc.stdint cimport int32_t

from fastseg.engine._workspace cimport ATOM_BORDER, REMOVED_HERE, last_free_gap
from fastseg.engine.oov._candidates cimport MERGE, NAMES, ORGANIZATIONS, PLACES, RECURRING_STRINGS
from fastseg.engine.oov._kinds cimport label_tokens
from fastseg.engine.oov._merges cimport join_organizations, merge_singles
from fastseg.engine.run._gap_method cimport adapt_tokens, cut_by_gaps
from fastseg.engine.run._given cimport take_given
from fastseg.engine.run._job cimport (
    BACKWARD, BIDIRECTIONAL, FORWARD, GIVEN, HYBRID, SEGMENTS, VITERBI, has_removed, has_weights, proposals,
    skips_pairs, uses_gaps,
)
from fastseg.engine.run._pieces cimport analyse_piece
from fastseg.engine.scan._text cimport extent
from fastseg.engine.scan._user_words cimport is_removed
from fastseg.engine.paths._gap_lattice cimport list_gap_edges
from fastseg.engine.paths._edges cimport (
    MAX_UNKNOWN_LENGTH, decode_cells, forbid_edge, index_features, list_edges, score_characters, score_edges,
)
from fastseg.engine.paths._lattice cimport build_lattice
from fastseg.engine.paths._match cimport find_segments, match_backward, match_forward
from fastseg.engine.paths._viterbi cimport best_path


cdef Scorer scorer_for(const Job* job) noexcept nogil:
    if job.method == HYBRID:
        return Scorer(job.tables, 0, NULL)
    cdef Scorer scorer = Scorer(job.tables, job.tables.order, NULL)
    if proposals(job) & (NAMES | PLACES | RECURRING_STRINGS):
        scorer.transitions = job.tables.transitions
    return scorer


cdef int score_cells(const Job* job, Workspace* space) except -1 nogil:
    cdef int32_t start, length
    index_features(job.tables, space)
    score_characters(job.tables, space, job.oov & MERGE)
    score_edges(job.tables.edge_weights, space)
    for start in range(space.length if has_removed(job) else 0):
        if space.gaps[start] & REMOVED_HERE:
            for length in range(2, min(MAX_UNKNOWN_LENGTH, space.length - start) + 1):
                if is_removed(job.users, job.tables, space, start, length):
                    if last_free_gap(space, start, start + length):
                        forbid_edge(space, start, length)
    return 0


cdef int list_lattice(const Job* job, Workspace* space) except -1 nogil:
    """For the gap model, after `cut_by_gaps`."""
    if job.method != HYBRID:
        return build_lattice(job.tables, space)
    if uses_gaps(job):
        return list_gap_edges(job.users, job.tables, space, job.oov & MERGE)
    score_cells(job, space)
    return list_edges(job.tables, space)


cdef void drop_untrusted(Workspace* space) noexcept nogil:
    """A huge token waits only if it is an atom: another may start anew in each piece, for quadratic time."""
    cdef int32_t start
    while space.token_count > 1 and space.ends[space.token_count - 1] > space.trusted:
        start = space.ends[space.token_count - 2]
        if start < space.trusted // 2 and not space.gaps[start] & ATOM_BORDER:
            break
        space.token_count -= 1


cdef int finish_tokens(const Job* job, Workspace* space) except -1 nogil:
    space.has_kinds = False
    if job.method == VITERBI and job.oov & MERGE:
        merge_singles(job.tables, job.users, space)
    if job.tables.is_adapted and not uses_gaps(job):
        if job.method == <int>(HYBRID if has_weights(job.tables) else VITERBI):
            adapt_tokens(job, space)
    if job.oov & ORGANIZATIONS and job.method != SEGMENTS:
        label_tokens(job.tables, space, job.oov)
        join_organizations(job.tables, job.users, space)
    if space.trusted < space.length:
        drop_untrusted(space)
    return 0


cdef int next_piece(Job* job, Text* text, Workspace* space) except -1 nogil:
    """Segment the next piece into `ends`. Returns 0 when none is left."""
    cdef Scorer scorer
    if not analyse_piece(job, text, space):
        return 0
    if uses_gaps(job):
        cut_by_gaps(job, space)
        if text.given_ends.next:
            take_given(job, text, space)
    elif job.method == HYBRID:
        score_cells(job, space)
        decode_cells(space)
    elif job.method == FORWARD:
        match_forward(space, skips_pairs(job, space))
    elif job.method == BACKWARD:
        match_backward(space)
    elif job.method == SEGMENTS:
        find_segments(space)
    elif job.method == GIVEN:
        take_given(job, text, space)
    else:
        scorer = scorer_for(job)
        best_path(&scorer, space, job.method == BIDIRECTIONAL)
    finish_tokens(job, space)
    text.position += extent(text, space, space.ends[space.token_count - 1])
    return 1

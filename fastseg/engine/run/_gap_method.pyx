"""From the gap model's scores to tokens. Each step changes scores, and the cut is where they end positive."""
from libc.string cimport memcpy

from fastseg.engine._workspace cimport start_tokens
from fastseg.engine.gaps._borders cimport respect_atoms
from fastseg.engine.gaps._corrections cimport apply_corrections
from fastseg.engine.gaps._layers cimport apply_layer
from fastseg.engine.gaps._scores cimport finish_sums, list_cuts, score_tokens
from fastseg.engine.gaps._second_look cimport look_again
from fastseg.engine.gaps._terms cimport join_terms
from fastseg.engine.gaps._weighing cimport split_removed, weigh_guesses, weigh_user_words
from fastseg.engine.oov._candidates cimport FACTOIDS, MERGE
from fastseg.engine.oov._numerals cimport respect_numerals
from fastseg.engine.run._job cimport COARSE, FINE, STANDARD, has_removed
from fastseg.engine.paths._gap_lattice cimport keep_to_known_words


cdef int revise_scores(const Job* job, Workspace* space) except -1 nogil:
    """The second look, or what the caller gave in its place."""
    cdef int16_t* scores = space.gap.scores
    cdef Py_ssize_t gap
    if space.gap.given:
        for gap in range(1, space.length):
            scores[gap] = max(min(scores[gap] + space.gap.given[gap], 0x7FFF), -0x7FFF)
    elif job.tables.second.network:
        look_again(job.tables, space)
    return 0


cdef int respect_factoids(const Job* job, Workspace* space) except -1 nogil:
    respect_atoms(job.tables, space, True)
    if job.oov & FACTOIDS:
        respect_numerals(job.tables, space)
    return 0


cdef int follow_user(const Job* job, Workspace* space) except -1 nogil:
    cdef int16_t* unadapted = space.gap.resized
    if job.tables.correction_count:
        memcpy(unadapted, space.gap.scores, 2 * (space.length + 1))
    if job.tables.adapted.weights:
        apply_layer(job.tables, job.tables.adapted, space, space.gap.scores, False)
    if job.tables.correction_count:
        apply_corrections(job.tables, space, unadapted, space.gap.scores)
    if space.weighted.size:
        weigh_user_words(space)
    if has_removed(job):
        split_removed(job.users, job.tables, space, space.gap.scores)
    return 0


cdef int score_size(const Job* job, Workspace* space, int size, int16_t* scores) except -1 nogil:
    """Fill `scores` for a size, from the standard ones."""
    memcpy(scores, space.gap.standard, 2 * (space.length + 1))
    if size == FINE:
        apply_layer(job.tables, job.tables.sizes.fine, space, scores, True)
        if has_removed(job):
            split_removed(job.users, job.tables, space, scores)
    elif size == COARSE:
        join_terms(job.users, job.tables, space, scores)
    return 0


cdef int cut_by_gaps(const Job* job, Workspace* space) except -1 nogil:
    finish_sums(job.tables, space)
    revise_scores(job, space)
    respect_factoids(job, space)
    if space.candidates.size:
        weigh_guesses(space)
    if not job.oov & MERGE:
        keep_to_known_words(job.tables, space)
    follow_user(job, space)
    if job.granularity != STANDARD:
        space.gap.scores = space.gap.resized
        score_size(job, space, job.granularity, space.gap.scores)
    space.token_count = list_cuts(job.tables, space.gap.scores, space.length, start_tokens(space))
    return 0


cdef int adapt_tokens(const Job* job, Workspace* space) except -1 nogil:
    """For an adapted lexicon whose own method is a search."""
    score_tokens(space)
    respect_atoms(job.tables, space, False)
    follow_user(job, space)
    space.token_count = list_cuts(job.tables, space.gap.scores, space.length, start_tokens(space))
    return 0

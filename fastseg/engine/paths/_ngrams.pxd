# Scores of a backed-off n-gram model, and of the class model on top of it.
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from fastseg.engine._workspace cimport Edge
from fastseg.lexicon._tables cimport Tables
from fastseg.native._hashing cimport HashTable, slot_of
from fastseg.native._records cimport CLASS_COUNT, Ngram


ctypedef struct Scorer:
    const Tables* tables
    int order  # 0 when the edges carry the whole score
    const int32_t* transitions  # NULL without the class model


cdef inline uint64_t ngram_key(uint64_t context, uint32_t word) noexcept nogil:
    return (context + 1) << 32 | word


cdef inline const Ngram* ngram_slot(const HashTable* table, uint64_t key) noexcept nogil:
    return <const Ngram*>table.records + slot_of(table, key)


cdef inline int64_t bigram_score(
    const Tables* tables, const Ngram* slot, uint32_t previous, uint32_t word,
) noexcept nogil:
    cdef int64_t backed_off = <int64_t>tables.unigrams[previous].backoff + tables.unigrams[word].score
    return backed_off + ((slot.score - backed_off) & -<int64_t>(slot.key == ngram_key(previous, word)))


cdef inline int64_t edge_extras(const Scorer* scorer, const Edge* previous, const Edge* edge) noexcept nogil:
    if scorer.transitions:
        return <int64_t>edge.bonus + scorer.transitions[previous.word_class * CLASS_COUNT + edge.word_class]
    return edge.bonus


cdef inline int64_t step_score(
    const Scorer* scorer, const Edge* earlier, const Edge* previous, const Edge* edge,
) noexcept nogil:
    """The score of `edge` after `previous`. `earlier` is the edge before that, or NULL."""
    cdef const Tables* tables = scorer.tables
    cdef const Ngram* history
    cdef const Ngram* slot
    cdef int64_t score = edge_extras(scorer, previous, edge)
    cdef uint64_t key
    if scorer.order < 2:
        return score + (tables.unigrams[edge.word].score if scorer.order else 0)
    if scorer.order == 3 and earlier:
        key = ngram_key(earlier.context, previous.context)
        history = ngram_slot(&tables.bigrams, key)
        if history.key == key:
            key = ngram_key(history - <const Ngram*>tables.bigrams.records, edge.word)
            slot = ngram_slot(&tables.trigrams, key)
            if slot.key == key:
                return score + slot.score
            score += history.backoff
    slot = ngram_slot(&tables.bigrams, ngram_key(previous.context, edge.word))
    return score + bigram_score(tables, slot, previous.context, edge.word)


cdef inline int64_t ranked(int64_t score, const Edge* edge) noexcept nogil:
    """Between equal scores the longer last word wins, as in backward matching."""
    return score * 256 + min(edge.end - edge.start, 255)

"""The decoder of Wu et al.'s CRF, with the second pass of its Refined setting."""

from libc.math cimport INFINITY
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.models._crf_columns cimport (
    COLUMN_COUNT, LEXICAL, LONGEST_MATCH, VARIETY, Columns, mark_clauses, mark_matches,
)
from fastseg.models._keep_whole cimport clear_inner_cuts
from fastseg.models._units cimport Decoder, Units, scratch, units_of
from fastseg.models.features._cache cimport Scorer
from fastseg.models.features._keymap cimport IS_PREFIX, IS_WORD, KeyMap, Slot, extend, find, place
from fastseg.models.features._templates cimport Templates, WeightTable

cdef enum:
    B = 0
    B2 = 1
    B3 = 2
    M = 3
    E = 4
    S = 5
    TAGS = 6
    # A column of small numbers holds 0 to HIGHEST, and BEYOND stands for the places outside the run.
    HIGHEST = 14
    BEYOND = 15
    TRIPLES = 1 << 12

HIGHEST_VALUE = HIGHEST


cdef inline void step(
    const double* best, const float* transitions, int before, int tag, double* following, uint8_t* back
) noexcept nogil:
    cdef double score = best[before] + transitions[before * TAGS + tag]
    back[tag] = before if score > following[tag] else back[tag]
    following[tag] = score if score > following[tag] else following[tag]


cdef void viterbi(
    const float* scores, const float* transitions, const uint8_t* stops, Py_ssize_t length, uint8_t* backs,
    uint8_t* cuts,
) noexcept nogil:
    """The best of the sequences of tags that spell words. `backs` has room for six bytes a unit."""
    cdef double[6] best = [0, 0, 0, 0, 0, 0]
    cdef double following[TAGS]
    cdef uint8_t* back
    cdef Py_ssize_t i, at, start = 0
    cdef int tag
    for i in range(length):
        back = backs + i * TAGS
        for tag in range(TAGS):
            following[tag], back[tag] = -INFINITY, S
        if i == start:
            following[B] = following[S] = 0
        else:
            for tag in range(E, TAGS):
                step(best, transitions, tag, B, following, back)
                step(best, transitions, tag, S, following, back)
            for tag in range(E):
                step(best, transitions, tag, min(tag + 1, <int>M), following, back)
                step(best, transitions, tag, E, following, back)
        for tag in range(TAGS):
            best[tag] = following[tag] + scores[i * TAGS + tag]
        if stops[i] or i == length - 1:
            tag = E if best[E] > best[S] else S
            for at in range(i, start - 1, -1):
                cuts[at] = tag >= E
                tag = backs[at * TAGS + tag]
            start = i + 1


cdef KeyMap small_word_set(words):
    """As models.wordset.word_set, from tuples of symbols, and quick for a few."""
    cdef uint64_t key, size = 2 * sum(map(len, words)) + 1
    cdef bytearray storage = bytearray(size * sizeof(Slot))
    cdef Py_ssize_t i
    cdef tuple word
    for word in words:
        key = 0
        for i in range(len(word)):
            key = extend(key, word[i])
            place(<Slot*><char*>storage, size, key).first |= IS_WORD if i == len(word) - 1 else IS_PREFIX
    return KeyMap(storage)


cdef class CrfDecoder(Decoder):
    """`templates` and `table` score the characters. For each column c of small numbers that the model uses,
    sums[c] has the tags' scores for every triple of values before, at and after a unit.

    With `pairs`, the words of a first cut that are neither there nor in the lexicon go to `choose`, and those
    that it returns join the lexicon for a second cut.
    """

    cdef Columns columns
    cdef Scorer scorer
    cdef const float[:, ::1] transitions
    cdef const float* sums[COLUMN_COUNT]
    cdef KeyMap pairs
    cdef object choose, kept

    def __cinit__(
        self, reader, factoids, Columns columns not None, Templates templates not None,
        WeightTable table not None, dict sums not None, const float[:, ::1] transitions not None,
        KeyMap pairs, choose,
    ):
        cdef const float[:, ::1] triples
        if not table.labels == transitions.shape[0] == transitions.shape[1] == TAGS or templates.columns > 1:
            raise ValueError("the tables do not fit the six tags")
        if pairs is not None and columns.lexical is None:
            raise ValueError("it is refined but has no lexicon")
        for column, triples in sums.items():
            if not 0 < column < COLUMN_COUNT or triples.shape[0] != TRIPLES or triples.shape[1] != TAGS:
                raise ValueError("six scores for each triple")
            self.sums[column] = &triples[0, 0]
        self.columns, self.scorer, self.transitions = columns, Scorer(table, templates), transitions
        self.pairs, self.choose, self.kept = pairs, choose, list(sums.values())

    cdef void add_sums(
        self, int first, int end, const Units* units, const uint32_t* columns, float* scores
    ) noexcept nogil:
        cdef const uint32_t* values
        cdef float row[TAGS]
        cdef Py_ssize_t i, length = units.length
        cdef uint32_t triple = 0
        cdef int column, tag
        cdef bint begins, ends
        for column in range(first, end):
            values, begins = columns + column * length, True
            for i in range(length if self.sums[column] else 0):
                if begins:
                    triple = BEYOND << 4 | min(values[i], <uint32_t>HIGHEST)
                ends = units.stops[i] or i == length - 1
                triple = (triple << 4 | (BEYOND if ends else min(values[i + 1], <uint32_t>HIGHEST))) % TRIPLES
                memcpy(row, self.sums[column] + triple * TAGS, sizeof(row))  # a copy, so that it vectorizes
                for tag in range(TAGS):
                    scores[i * TAGS + tag] += row[tag]
                begins = ends

    cdef int label(self, str text, const Units* units, uint8_t* cuts) except -1:
        self.cut_twice(text, units[0], cuts)
        return 0

    cdef object cut_twice(self, str text, Units units, uint8_t* cuts):
        """Returns the new words."""
        cdef list owner = []
        cdef Py_ssize_t length = units.length, size = 4 * TAGS * length
        cdef uint8_t* stops = <uint8_t*>scratch(owner, length)
        cdef uint8_t* backs = <uint8_t*>scratch(owner, TAGS * length)
        cdef uint32_t* columns = <uint32_t*>scratch(owner, 4 * COLUMN_COUNT * length)
        cdef float* fixed = <float*>scratch(owner, size)  # the scores that no new word changes
        cdef float* scores = <float*>scratch(owner, size)
        self.scorer.meet(units.symbols, length)
        with nogil:
            mark_clauses(&units, stops)
            units.stops = stops
            self.columns.fill(&units, columns)
            self.scorer.add(columns, stops, length, fixed)
            self.add_sums(1, LEXICAL, &units, columns, fixed)
            self.add_sums(VARIETY, COLUMN_COUNT, &units, columns, fixed)
        found = ()
        while True:
            with nogil:
                memcpy(scores, fixed, size)
                self.add_sums(LEXICAL, VARIETY, &units, columns, scores)
                viterbi(scores, &self.transitions[0, 0], stops, length, backs, cuts)
            clear_inner_cuts(text, units.starts, length, cuts, self.factoids)
            if found or self.pairs is None:
                return found
            found = self.choose(self.unknown_words(&units, cuts))
            if not found:
                return found
            mark_matches(small_word_set(found), &units, columns)

    cdef set unknown_words(self, const Units* units, const uint8_t* cuts):
        cdef set found = set()
        cdef const Slot* slot
        cdef Py_ssize_t i, at, start = 0
        cdef uint64_t key = 0
        for i in range(units.length):
            key = extend(key, units.symbols[i])
            if not cuts[i]:
                continue
            if 0 < i - start < LONGEST_MATCH:
                slot = find(self.columns.lexical, key)
                if not (slot and slot.first & IS_WORD or find(self.pairs, key)):
                    found.add(tuple([units.symbols[at] for at in range(start, i + 1)]))
            start, key = i + 1, 0
        return found

    def new_words(self, str text not None, units):
        """The words, as tuples of symbols, that join the lexicon for this text."""
        cdef Units view = units_of(units)
        cdef list owner = []
        return self.cut_twice(text, view, <uint8_t*>scratch(owner, view.length))

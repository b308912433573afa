"""Ng and Low's beam search over the tags of words (sections 3.2, 4.2 and 5.2).

A unit is a character, or a whole word for the word-based tagger. Its label is its tag, or with boundaries
4 * tag + its place in "bmes". `keys` has a row for each unit, of the features that do not depend on the
path. The two that do are the labels of the last unit, and of the last two units, before the current word.
"""

from libc.math cimport INFINITY, exp, expf, log
from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from fastseg.models.features._keymap cimport IS_PREFIX, IS_WORD, KeyMap, Slot, expect, extend, find
from fastseg.models.features._templates cimport WeightTable, add_weights

import numpy as np


cpdef enum:
    NO_LABEL = 0x10000  # before the start of a run

cdef enum:
    BEGIN, MIDDLE, END, SINGLE

cdef enum:
    WIDTH = 3  # the paper's N
    LONGEST = 20  # units of a word that the joint search considers
    FLOOR = -30  # no one group of features makes a label less likely than e to this, so nothing underflows
    HISTORY = 0x200000  # above every code point, so that no word has the key of a history


cdef struct Path:
    double score  # its log probability
    Py_ssize_t start  # of its last word
    int32_t parent  # its rank among the paths that end at `start`
    int32_t tag
    uint32_t last, penultimate  # the labels of its last two units


cdef struct Beam:  # the best paths that end at one place, the best first
    int size
    Path paths[WIDTH]


cdef inline uint64_t last_key(uint32_t last) noexcept nogil:
    return extend(extend(0, HISTORY), last)


cdef inline uint64_t pair_key(uint32_t penultimate, uint32_t last) noexcept nogil:
    return extend(extend(extend(0, HISTORY + 1), penultimate), last)


def history_keys(const uint32_t[::1] penultimate, const uint32_t[::1] last):
    """The keys of the two features of each history."""
    if penultimate.shape[0] != last.shape[0]:
        raise ValueError("two labels for each history")
    result = np.empty((last.shape[0], 2), np.uint64)
    cdef uint64_t[:, ::1] keys = result
    cdef Py_ssize_t i
    for i in range(last.shape[0]):
        keys[i, 0], keys[i, 1] = last_key(last[i]), pair_key(penultimate[i], last[i])
    return result


cdef inline int place_in_word(Py_ssize_t index, Py_ssize_t size) noexcept nogil:
    return SINGLE if size == 1 else BEGIN if index == 0 else END if index == size - 1 else MIDDLE


cdef inline double entry_score(const Beam* beam) noexcept nogil:
    return beam.paths[WIDTH - 1].score if beam.size == WIDTH else -INFINITY


cdef void exponentiate(float* scores, int count) noexcept nogil:
    cdef float top = scores[0]
    cdef int i
    for i in range(count):
        top = max(top, scores[i])
    for i in range(count):
        scores[i] = expf(scores[i] - top if scores[i] - top > FLOOR else FLOOR)  # a NaN takes the floor too


cdef inline double dot(const float* a, const float* b, int count) noexcept nogil:
    cdef float sums[4]  # independent, so that the compiler may vectorize; `count` is padded to fit
    cdef int i, lane
    memset(sums, 0, sizeof(sums))
    for i in range(0, count, 4):
        for lane in range(4):
            sums[lane] += a[i + lane] * b[i + lane]
    return sums[0] + sums[1] + sums[2] + sums[3]


cdef class Search:
    """The state of one call. A label's probability is the product of a factor from the unit's features
    and one from the path's, over the sum of those products: each factor is then computed only once."""

    cdef WeightTable table
    cdef const uint64_t[:, ::1] keys
    cdef const uint8_t[::1] stops
    cdef Py_ssize_t length
    cdef int places, tags, stride
    cdef Beam* beams  # [units before]
    cdef float* histories  # [rank][label]
    cdef float* factors  # [label]
    cdef float* recent_scores  # [unit % LONGEST][label]
    cdef float* recent_factors
    cdef double* totals  # [rank][tag]

    def __cinit__(self, WeightTable table not None, int places, keys not None, stops not None):
        self.table, self.places, self.keys, self.stops = table, places, keys, stops
        self.length = self.stops.shape[0]
        if places not in (1, 4) or table.labels % places or self.keys.shape[0] != self.length:
            raise ValueError("the features do not fit the units")
        self.tags, self.stride = table.labels // places, (table.labels + 3) // 4 * 4
        self.beams = <Beam*>calloc(self.length + 1, sizeof(Beam))
        self.histories = <float*>calloc((WIDTH + 1 + 2 * LONGEST) * self.stride, sizeof(float))
        self.totals = <double*>calloc(WIDTH * self.tags, sizeof(double))
        if not (self.beams and self.histories and self.totals):
            raise MemoryError()
        self.factors = self.histories + WIDTH * self.stride
        self.recent_scores = self.factors + self.stride
        self.recent_factors = self.recent_scores + LONGEST * self.stride
        self.beams[0].size = 1

    def __dealloc__(self):
        free(self.beams)
        free(self.histories)
        free(self.totals)

    def tag_words(self, const uint8_t[::1] cuts):
        """(cuts, the tag of each unit) when a word ends at each unit in `cuts`."""
        if cuts.shape[0] != self.length:
            raise ValueError("one cut for each unit")
        cdef Py_ssize_t start = 0, end, at
        cdef int rank, count
        with nogil:
            for end in range(1, self.length + 1):
                if end < self.length and not cuts[end - 1]:
                    continue
                count = self.begin_word(start)
                for at in range(start, end):
                    self.score_unit(at, self.factors)
                    exponentiate(self.factors, self.table.labels)
                    for rank in range(count):
                        self.add_logarithms(rank, place_in_word(at - start, end - start) % self.places)
                self.end_word(start, end)
                start = end
        return self.best_path()

    def tag_jointly(self, const uint32_t[::1] symbols, KeyMap words not None):
        """(cuts, the tag of each unit). The table adds W0C0 for each candidate that is in `words`."""
        if symbols.shape[0] != self.length or self.places != 4:
            raise ValueError("one symbol for each unit, and four labels for each tag")
        cdef Py_ssize_t start, scored = 0, limit
        cdef uint32_t known
        cdef float* scores
        cdef float* factors
        with nogil:
            for start in range(self.length):
                while scored < min(self.length, start + LONGEST):
                    scores = self.recent_scores + scored % LONGEST * self.stride
                    factors = self.recent_factors + scored % LONGEST * self.stride
                    self.score_unit(scored, scores)
                    memcpy(factors, scores, self.stride * sizeof(float))
                    exponentiate(factors, self.table.labels)
                    scored += 1
                limit = start + 1
                while limit < scored and not self.stops[limit - 1]:
                    limit += 1
                self.begin_word(start)
                known = self.try_known_words(&symbols[start], words, start, limit)
                self.try_other_words(start, limit, known)
        return self.best_path()

    cdef void score_unit(self, Py_ssize_t at, float* scores) noexcept nogil:
        cdef Py_ssize_t i
        memset(scores, 0, self.stride * sizeof(float))
        for i in range(self.keys.shape[1]):
            if at + 1 < self.length:
                expect(self.table.rows, self.keys[at + 1, i])
            add_weights(self.table, self.keys[at, i], scores)

    cdef int begin_word(self, Py_ssize_t start) noexcept nogil:
        """Compute the factors of each path that ends at `start`, and return their number."""
        cdef Beam* beam = &self.beams[start]
        cdef float* factors
        cdef int rank
        if start == 0 or self.stops[start - 1]:
            beam.size, beam.paths[0].last, beam.paths[0].penultimate = 1, NO_LABEL, NO_LABEL
        for rank in range(beam.size):
            factors = self.histories + rank * self.stride
            memset(factors, 0, self.stride * sizeof(float))
            add_weights(self.table, last_key(beam.paths[rank].last), factors)
            add_weights(self.table, pair_key(beam.paths[rank].penultimate, beam.paths[rank].last), factors)
            exponentiate(factors, self.table.labels)
        memset(self.totals, 0, WIDTH * self.tags * sizeof(double))
        return beam.size

    cdef void add_logarithms(self, int rank, int place) noexcept nogil:
        """Add to each tag's total the log probability of its label for the unit in `self.factors`."""
        cdef const float* history = self.histories + rank * self.stride
        cdef double share = 1 / dot(self.factors, history, self.stride)
        cdef int tag, label
        for tag in range(self.tags):
            label = tag * self.places + place
            self.totals[rank * self.tags + tag] += log(share * self.factors[label] * history[label])

    cdef void end_word(self, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        cdef int rank, tag
        for rank in range(self.beams[start].size):
            for tag in range(self.tags):
                self.offer(start, end, rank, tag, self.totals[rank * self.tags + tag])

    cdef inline void offer(
        self, Py_ssize_t start, Py_ssize_t end, int rank, int tag, double score
    ) noexcept nogil:
        """Extend a path by one word, and keep it if it is among the best. Ties favour the earlier offer."""
        cdef const Path* parent = &self.beams[start].paths[rank]
        cdef Beam* beam = &self.beams[end]
        cdef Py_ssize_t size = end - start
        cdef uint32_t label = tag * self.places, penultimate = parent.last
        score += parent.score
        if beam.size == WIDTH and score <= entry_score(beam):
            return
        beam.size += beam.size < WIDTH
        cdef int i = beam.size - 1
        while i > 0 and beam.paths[i - 1].score < score:
            beam.paths[i] = beam.paths[i - 1]
            i -= 1
        if size > 1:
            penultimate = label + place_in_word(size - 2, size) % self.places
        label += place_in_word(size - 1, size) % self.places
        beam.paths[i] = Path(score, start, rank, tag, label, penultimate)

    cdef uint32_t try_known_words(
        self, const uint32_t* symbols, KeyMap words, Py_ssize_t start, Py_ssize_t limit
    ) noexcept nogil:
        """Offer the words that have W0C0 features, and return a bit for the size of each."""
        cdef uint32_t known = 0
        cdef uint64_t key = 0
        cdef const Slot* slot
        cdef int size, i, rank
        for size in range(1, limit - start + 1):
            key = extend(key, symbols[size - 1])
            slot = find(words, key)
            if slot and slot.first & IS_WORD:
                known |= 1 << size
                memset(self.totals, 0, WIDTH * self.tags * sizeof(double))
                for i in range(size):
                    memcpy(
                        self.factors, self.recent_scores + (start + i) % LONGEST * self.stride,
                        self.stride * sizeof(float),
                    )
                    add_weights(self.table, extend(key, symbols[i]), self.factors)
                    exponentiate(self.factors, self.table.labels)
                    for rank in range(self.beams[start].size):
                        self.add_logarithms(rank, place_in_word(i, size))
                self.end_word(start, start + size)
            if not (slot and slot.first & IS_PREFIX):
                break
        return known

    cdef void try_other_words(self, Py_ssize_t start, Py_ssize_t limit, uint32_t known) noexcept nogil:
        """Offer the other sizes. Their units' probabilities do not depend on where the word ends."""
        cdef double* inside = self.totals  # the probability of the word so far, for each tag
        cdef const float* history
        cdef const float* factors
        cdef double share, needed, chance
        cdef int rank, size, tag, label
        for rank in range(self.beams[start].size):
            history = self.histories + rank * self.stride
            for tag in range(self.tags):
                inside[tag] = 1
            for size in range(1, limit - start + 1):
                factors = self.recent_factors + (start + size - 1) % LONGEST * self.stride
                share = 1 / dot(factors, history, self.stride)
                needed = INFINITY
                if not known >> size & 1:
                    needed = exp(entry_score(&self.beams[start + size]) - self.beams[start].paths[rank].score)
                for tag in range(self.tags):
                    label = 4 * tag + (SINGLE if size == 1 else END)
                    chance = inside[tag] * share * factors[label] * history[label]
                    if chance > needed:
                        self.offer(start, start + size, rank, tag, log(chance))
                    label = 4 * tag + (BEGIN if size == 1 else MIDDLE)
                    inside[tag] *= share * factors[label] * history[label]

    cdef tuple best_path(self):
        result = np.zeros(self.length, np.uint8), np.empty(self.length, np.int32)
        cdef uint8_t[::1] cuts = result[0]
        cdef int32_t[::1] tags = result[1]
        cdef Py_ssize_t at, end = self.length
        cdef const Path* path = &self.beams[end].paths[0]
        while end:
            cuts[end - 1] = 1
            for at in range(path.start, end):
                tags[at] = path.tag
            end = path.start
            path = &self.beams[end].paths[path.parent]
        return result

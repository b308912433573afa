"""The decoders that choose a chain of words: Ng and Low's, and that of the unsupervised models.

Each takes `stops`, 1 at the last unit of a run, and gives `cuts`, 1 at the last unit of a word.
"""

from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.models._keep_whole cimport clear_inner_cuts
from fastseg.models._units cimport Decoder, Units, scratch
from fastseg.models.features._cache cimport Scorer
from fastseg.models.features._keymap cimport IS_PREFIX, IS_WORD, KeyMap, Slot, expect, extend, find
from fastseg.models.features._templates cimport Templates, WeightTable, add_weights

import numpy as np

cdef enum:
    # Ng and Low's tags.
    BEGIN = 0
    MIDDLE = 1
    END = 2
    SINGLE = 3
    LONGEST_CANDIDATE = 20
    LONGEST_MATCH = 32
    AHEAD = 4  # units between a prefetch and its use


cdef inline float log_sum(const float* scores) noexcept nogil:
    cdef float top = max(max(scores[0], scores[1]), max(scores[2], scores[3]))
    return top + logf(
        expf(scores[0] - top) + expf(scores[1] - top) + expf(scores[2] - top) + expf(scores[3] - top)
    )


cdef inline double known_word(
    WeightTable table, uint64_t word, const uint32_t* symbols, const float* scores, int size
) noexcept nogil:
    """The log probability of a word's tags when its W0C0 features fire."""
    cdef float local[4]
    cdef double total = 0
    cdef int i, tag
    for i in range(size):
        for tag in range(4):
            local[tag] = scores[4 * i + tag]
        add_weights(table, extend(word, symbols[i]), local)
        tag = SINGLE if size == 1 else BEGIN if i == 0 else END if i == size - 1 else MIDDLE
        total += local[tag] - log_sum(local)
    return total


cdef inline void trace_back(uint8_t* sizes, Py_ssize_t end) noexcept nogil:
    """Turn the size of the best word before each place into a 1 where a word of the best path ends."""
    cdef int size
    while end > 0:
        size = sizes[end]
        memset(sizes + end - size + 1, 0, size - 1)
        sizes[end] = 1
        end -= size


cdef class MaxentDecoder(Decoder):
    """Ng and Low's dynamic programme: the likeliest b/m/e/s tags that spell words of up to 20 units.

    The templates' first column holds the symbols, and column c holds of_type[c, type]. They leave out W0C0,
    which `table` adds for each candidate that is in `words`.
    """

    cdef Scorer scorer
    cdef const uint32_t[:, ::1] of_type
    cdef WeightTable table
    cdef KeyMap words

    def __cinit__(
        self, reader, factoids, Templates templates not None, const uint32_t[:, ::1] of_type not None,
        WeightTable table not None, KeyMap words not None,
    ):
        if table.labels != 4 or of_type.shape[0] < max(templates.columns, 1) or not of_type.shape[1]:
            raise ValueError("the tables do not fit the templates")
        self.scorer, self.of_type, self.table, self.words = Scorer(table, templates), of_type, table, words

    cdef int label(self, str text, const Units* units, uint8_t* cuts) except -1:
        cdef list owner = []
        cdef Py_ssize_t i, column, length = units.length, last_type = self.of_type.shape[1] - 1
        cdef uint32_t* columns = <uint32_t*>scratch(owner, 4 * self.of_type.shape[0] * length)
        cdef float* scores = <float*>scratch(owner, 16 * length)
        cdef double* best = <double*>scratch(owner, 8 * (length + 1))
        cdef uint8_t* sizes = <uint8_t*>scratch(owner, length + 1)
        self.scorer.meet(units.symbols, length)
        with nogil:
            memcpy(columns, units.symbols, 4 * length)
            for column in range(1, self.of_type.shape[0]):
                for i in range(length):
                    columns[column * length + i] = self.of_type[column, min(units.types[i], last_type)]
            self.scorer.add(columns, units.stops, length, scores)
            self.choose(units, scores, best, sizes)
            memcpy(cuts, sizes + 1, length)
        clear_inner_cuts(text, units.starts, length, cuts, self.factoids)
        return 0

    cdef inline void expect_word(self, const uint32_t* symbols) noexcept nogil:
        """Start to fetch what a word of two units here will need, and the look-up of one of three."""
        cdef uint64_t key = extend(extend(0, symbols[0]), symbols[1])
        cdef const Slot* slot = find(self.words, key)
        if slot:
            expect(self.table.rows, extend(key, symbols[0]))
            expect(self.table.rows, extend(key, symbols[1]))
            expect(self.words, extend(key, symbols[2]))

    cdef void choose(self, const Units* units, float* scores, double* best, uint8_t* sizes) noexcept nogil:
        cdef Py_ssize_t start, at, length = units.length
        cdef const uint32_t* symbols = units.symbols
        cdef const Slot* slot
        cdef uint64_t key
        cdef double inside, score
        cdef float norm
        cdef bint is_prefix
        cdef int size, tag
        for at in range(length):
            best[at + 1], sizes[at + 1] = -INFINITY, 1
            norm = log_sum(scores + 4 * at)
            for tag in range(4):
                scores[4 * at + tag] -= norm
            if at:
                expect(self.words, extend(extend(0, symbols[at - 1]), symbols[at]))
        for start in range(length):
            if start + AHEAD + 2 < length:
                self.expect_word(symbols + start + AHEAD)
            key, inside, is_prefix = 0, 0, True
            for size in range(1, min(<Py_ssize_t>LONGEST_CANDIDATE, length - start) + 1):
                at = start + size - 1
                score = inside + scores[4 * at + (SINGLE if size == 1 else END)]
                if is_prefix:
                    key = extend(key, symbols[at])
                    slot = find(self.words, key)
                    is_prefix = slot and slot.first & IS_PREFIX
                    if slot and slot.first & IS_WORD:
                        score = known_word(self.table, key, symbols + start, scores + 4 * start, size)
                if best[start] + score > best[at + 1]:
                    best[at + 1] = best[start] + score
                    sizes[at + 1] = size
                if units.stops[at]:
                    break
                inside += scores[4 * at + (BEGIN if size == 1 else MIDDLE)]
        trace_back(sizes, length)


def best_path(
    KeyMap words not None, const uint32_t[::1] symbols, const uint8_t[::1] stops,
    double unknown, double unknown_step, int longest_unknown,
):
    """The words with the highest sum of scores, which `words` holds as floats.

    Any other string of n units, up to `longest_unknown`, scores unknown + (n - 1) * unknown_step.
    """
    cdef Py_ssize_t start, at, length = stops.shape[0]
    if symbols.shape[0] != length:
        raise ValueError("one stop for each unit")
    result = np.ones(length + 1, np.uint8)
    cdef uint8_t[::1] sizes = result
    cdef double[::1] best = np.full(length + 1, -np.inf)
    cdef const Slot* slot
    cdef uint64_t key
    cdef double score
    cdef float stored
    cdef bint is_prefix
    cdef int size
    with nogil:
        best[0] = 0
        for start in range(length):
            key, is_prefix = 0, True
            for size in range(1, min(<Py_ssize_t>LONGEST_MATCH, length - start) + 1):
                at = start + size - 1
                score = unknown + (size - 1) * unknown_step if size <= longest_unknown else -INFINITY
                if is_prefix:
                    key = extend(key, symbols[at])
                    slot = find(words, key)
                    is_prefix = slot and slot.first & IS_PREFIX
                    if slot and slot.first & IS_WORD:
                        memcpy(&stored, &slot.second, sizeof(float))
                        score = stored
                if best[start] + score > best[at + 1]:
                    best[at + 1] = best[start] + score
                    sizes[at + 1] = size
                if stops[at] or not is_prefix and size >= longest_unknown:
                    break
        trace_back(&sizes[0], length)
    return result[1:]

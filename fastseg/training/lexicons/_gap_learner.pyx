"""Learns the gap model: hinge loss on each gap, with averaged AdaGrad steps, on the engine's look-ups."""
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.engine._workspace cimport BARRED, Match, Workspace, push, room
from fastseg.engine.gaps._scores cimport index_shapes
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._pieces cimport read_words
from fastseg.engine.scan._text cimport text_of
from fastseg.native._portable cimport prefetch
from fastseg.native._records cimport (
    CHARACTER_GAPS, CHARACTER_LANES, PAIR_GAPS, WHITESPACE, WORD_LANES, GapPair,
)


cdef enum:
    JOINED, CUT, EITHER

ctypedef struct Use:  # a row of weights, laid over the gaps from `first` on
    int32_t row
    int32_t first
    int32_t count


cdef class GapLearner:
    """All weights are one array. The tables give the index of each feature's row, or 0 for none."""
    cdef Engine engine  # keeps the tables mapped
    cdef Call call
    cdef Buffer uses, buffer
    cdef const uint32_t[::1] codes
    cdef const int64_t[::1] starts
    cdef const uint8_t[::1] labels
    cdef const int32_t[:, ::1] shape_rows
    cdef const int32_t[::1] pair_rows
    cdef const int32_t[:, ::1] word_rows
    cdef const float[::1] hiding
    cdef float[::1] weights
    cdef float[:, ::1] history
    cdef int32_t characters_at
    cdef uint64_t random_state
    cdef public float rate, dropout
    cdef public double progress

    def __init__(self, Engine engine, uint64_t seed, codes, starts, labels):
        """The sentences end to end: their code points, where each starts, and the label of each gap."""
        self.engine, self.call, self.uses, self.buffer = engine, engine.begin(), Buffer(), Buffer()
        self.random_state = 2 * seed + 1
        self.codes, self.starts, self.labels = codes, starts, labels

    def use_features(self, characters_at, shapes, pairs, words, hiding):
        """`pairs` goes by slot. A row of `words` has a word's own weights, then those of its classes."""
        self.characters_at, self.shape_rows, self.pair_rows = characters_at, shapes, pairs
        self.word_rows, self.hiding = words, hiding

    cdef inline float chance(self) noexcept nogil:
        self.random_state = self.random_state * 6364136223846793005ULL + 1442695040888963407ULL
        return (self.random_state >> 40) / 16777216.0

    cdef bint read(self, Py_ssize_t sentence) except -1 nogil:
        """False for a sentence that is not one piece."""
        self.call.text = text_of(
            &self.codes[self.starts[sentence]], 4, self.starts[sentence + 1] - self.starts[sentence]
        )
        read_words(&self.call.job, &self.call.text, &self.call.space)
        return 0 < self.call.space.length == self.call.text.size

    def count_matches(self, int32_t[::1] counts, Py_ssize_t sentences):
        """How often each word occurs in the first sentences, as a token or not."""
        cdef Py_ssize_t sentence, index
        for sentence in range(sentences):
            for index in range(self.call.space.matches.size if self.read(sentence) else 0):
                counts[(<const Match*>self.call.space.matches.items)[index].word] += 1

    cdef inline int use(self, int32_t row, int32_t first, int32_t count) except -1 nogil:
        prefetch(&self.weights[row])
        (<Use*>push(&self.uses.vector, sizeof(Use)))[0] = Use(row, first, count)
        return 0

    cdef int list_uses(self, bint learning) except -1 nogil:
        cdef Workspace* space = &self.call.space
        cdef const GapPair* first = <const GapPair*>self.call.job.tables.levels[2].records
        cdef const Match* match
        cdef uint8_t* hidden = space.kinds  # where a word of two characters is treated as unknown
        cdef int32_t index, column, row, start, count
        cdef uint32_t key
        self.uses.vector.size = 0
        memset(hidden - 1, 0, space.length + 1)
        for index in range(space.matches.size):
            prefetch(&self.word_rows[(<const Match*>space.matches.items)[index].word, 0])
            prefetch(&self.hiding[(<const Match*>space.matches.items)[index].word])
        for index in range(space.matches.size):
            match = <const Match*>space.matches.items + index
            if learning and self.chance() < self.hiding[match.word]:
                hidden[match.start] |= match.length == 2
                continue
            start, count = match.start - 2, match.length + 5
            if match.length == 2:
                start, count = match.start - 1, PAIR_GAPS
            for column in range(learning and self.chance() < self.dropout, self.word_rows.shape[1]):
                if self.word_rows[match.word, column]:
                    self.use(self.word_rows[match.word, column], start, count)
        for index in range(-1, space.length):
            memcpy(&key, space.symbols + index, 4)
            if key and space.pairs[index].key == key and not hidden[index]:
                row = self.pair_rows[<const GapPair*>space.pairs[index] - first]
                if row and not (learning and self.chance() < self.dropout):
                    self.use(row, index - 1, PAIR_GAPS)
        for index in range(-2, space.length + 2):
            self.use(self.characters_at + CHARACTER_LANES * space.symbols[index], index - 2, CHARACTER_GAPS)
        index_shapes(space)
        for index in range(1, space.length):
            for column in range(self.shape_rows.shape[1]):
                self.use(self.shape_rows[space.shapes[index], column], index, 1)
        return 0

    cdef void learn(self, const float* signs, const uint8_t* wrong_before) noexcept nogil:
        cdef const Use* use
        cdef Py_ssize_t index, lane, at
        cdef float step
        for index in range(self.uses.vector.size):
            use = <const Use*>self.uses.vector.items + index
            if wrong_before[use.first + use.count] == wrong_before[use.first]:
                continue
            for lane in range(use.count):
                if signs[use.first + lane]:
                    at = use.row + lane
                    self.history[at, 0] += 1
                    step = signs[use.first + lane] * self.rate / sqrtf(self.history[at, 0] + 4)
                    self.weights[at] += step
                    self.history[at, 1] += step * self.progress

    def run(self, const int64_t[::1] order, weights, history=None):
        """Score sentences, and learn if `history` is given. Returns the counts of wrong and of judged gaps.

        The average of the weights over time is `weights - history[:, 1] / progress`.
        """
        cdef Workspace* space = &self.call.space
        cdef bint learning = history is not None
        cdef Py_ssize_t sentence, index, lane, gap, size, wrong = 0, judged = 0
        cdef const uint8_t* labels
        cdef const Use* use
        cdef const float* row
        cdef float* scores
        cdef float sign
        cdef uint8_t* wrong_before = NULL  # a running count, so that most rows are passed over at once
        self.weights, self.history = weights, history
        with nogil:
            for sentence in range(order.shape[0]):
                if not self.read(order[sentence]):
                    continue
                self.list_uses(learning)
                size = space.length + 2 * WORD_LANES
                scores = <float*>room(&self.buffer.vector, size + 1, 5)
                memset(scores, 0, 5 * size)
                wrong_before = <uint8_t*>(scores + size) + WORD_LANES
                scores += WORD_LANES
                for index in range(self.uses.vector.size):
                    use = <const Use*>self.uses.vector.items + index
                    row = &self.weights[use.row]
                    for lane in range(use.count):
                        scores[use.first + lane] += row[lane]
                labels = &self.labels[self.starts[order[sentence]]]
                for gap in range(-WORD_LANES, space.length + WORD_LANES):
                    sign = 0
                    if 0 < gap < space.length and labels[gap] != EITHER and not space.gaps[gap] & BARRED:
                        if space.classes[gap] != WHITESPACE and space.classes[gap - 1] != WHITESPACE:
                            sign = 1 if labels[gap] == CUT else -1
                            judged += 1
                            wrong += (scores[gap] > 0) != (sign > 0)
                    scores[gap] = sign if sign * scores[gap] < 1 else 0
                    wrong_before[gap + 1] = wrong_before[gap] + (scores[gap] != 0)
                if learning:
                    self.progress += space.length / 65536.0
                    self.learn(scores, wrong_before)
        return wrong, judged

"""Trains the edge model: an averaged perceptron with a margin and AdaGrad steps, over the real lattice."""
from libc.math cimport sqrtf
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memset

from fastseg.engine._workspace cimport BARRED, Atom, Candidate, Cell, Match, Workspace, room
from fastseg.engine.oov._candidates cimport FACTOIDS, MERGE, NAMES, PLACES, RECURRING_STRINGS
from fastseg.engine.oov._recurring cimport Counter
from fastseg.engine.output._buffer cimport Buffer
from fastseg.engine.run._engine cimport Call, Engine
from fastseg.engine.run._pieces cimport finish_candidates, read_words, start_candidates
from fastseg.engine.scan._lookup cimport measure_matches
from fastseg.engine.scan._text cimport text_of
from fastseg.engine.paths._edges cimport (
    IMPOSSIBLE, MAX_UNKNOWN_LENGTH, decode_cells, index_features, score_edges, tagged,
)
from fastseg.native._portable cimport prefetch
from fastseg.native._records cimport CANDIDATE_FEATURE_COUNT, EdgeWeights, PairRecord


cdef enum:
    SINGLE, BEGIN, END, MIDDLE, LABELS

cdef enum:
    UNIT = 1024  # a weight of 1 in the decoder's integers
    CHARACTER_FEATURES = 14
    WORD_FEATURES = 4


cdef class Perceptron:
    """All weights are one array. `layout` says where each table starts in it, and index 0 is never learnt."""
    cdef Engine engine  # keeps the tables mapped
    cdef Call call
    cdef const uint32_t[::1] codes
    cdef const int64_t[::1] starts
    cdef const uint8_t[::1] labels
    cdef const int32_t[:, ::1] shape_features
    cdef const int32_t[:, ::1] context_features
    cdef const int32_t[:, ::1] word_features
    cdef const uint16_t[:, ::1] fold_features
    cdef float[::1] weights
    cdef float[::1] squares
    cdef float[::1] delays
    cdef Py_ssize_t characters_at, pairs_at, edges_at, folds_at
    cdef Buffer feature_rows
    cdef int32_t* features
    cdef EdgeWeights edge_weights
    cdef uint64_t random_state
    cdef Py_ssize_t fold
    cdef public float rate, feature_dropout, word_dropout
    cdef readonly double progress

    def __init__(self, Engine engine, uint64_t seed):
        self.engine, self.call = engine, engine.begin()
        self.feature_rows = Buffer()
        self.random_state = 2 * seed + 1

    def use_text(self, codes, starts, labels):
        """Sentences end to end: their code points, where each starts, and each character's label."""
        self.codes, self.starts, self.labels = codes, starts, labels

    def use_features(self, dict layout, shapes, contexts, words, by_fold):
        """The tables map a shape, a context or a key id to weights. A 0 in `by_fold` hides the word."""
        self.characters_at, self.pairs_at = layout["characters"], layout["pairs"]
        self.edges_at, self.folds_at = layout["edges"], layout["corpus"]
        self.shape_features, self.context_features = shapes, contexts
        self.word_features, self.fold_features = words, by_fold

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

    def count_matches(self, const uint8_t[::1] folds, int32_t[:, ::1] counts):
        """How often each word matches in each fold, as a token or not."""
        cdef Py_ssize_t sentence, index
        for sentence in range(folds.shape[0]):
            for index in range(self.call.space.matches.size if self.read(sentence) else 0):
                counts[(<Match*>self.call.space.matches.items)[index].word, folds[sentence]] += 1

    cdef void score_words(self, bint learning) noexcept nogil:
        cdef Workspace* space = &self.call.space
        cdef Match* matches = <Match*>space.matches.items
        cdef Py_ssize_t index, feature, kept = 0
        cdef int32_t word
        cdef float score
        for index in range(space.matches.size):
            prefetch(&self.fold_features[matches[index].word, self.fold])
            prefetch(&self.word_features[matches[index].word, 0])
        for index in range(space.matches.size):
            word = matches[index].word
            if not self.fold_features[word, self.fold] or (learning and self.chance() < self.word_dropout):
                continue
            score = self.weights[self.folds_at + self.fold_features[word, self.fold]]
            for feature in range(WORD_FEATURES):
                score += self.weights[self.word_features[word, feature]]
            matches[kept] = matches[index]
            matches[kept].score = <int32_t>(UNIT * score)
            kept += 1
        space.matches.size = kept

    cdef int list_features(self, bint learning) except -1 nogil:
        cdef Workspace* space = &self.call.space
        cdef const PairRecord* first = <const PairRecord*>self.call.job.tables.levels[2].records
        cdef const PairRecord* pair
        cdef int32_t* row
        cdef Py_ssize_t position, index
        index_features(self.call.job.tables, space)
        self.features = <int32_t*>room(&self.feature_rows.vector, CHARACTER_FEATURES * space.length, 4)
        memset(self.features, 0, 4 * CHARACTER_FEATURES * space.length)
        for position in range(space.length):
            row = self.features + CHARACTER_FEATURES * position
            for index in range(5):
                row[index] = self.characters_at + LABELS * (5 * space.symbols[position + 2 - index] + index)
            for index in range(2):
                row[9 + index] = self.shape_features[space.shapes[position], index]
            for index in range(3):
                row[11 + index] = self.context_features[space.contexts[position], index]
        for position in range(-1, space.length):
            pair = space.pairs[position]
            if pair.key and not (learning and self.chance() < self.feature_dropout):
                prefetch(&self.weights[self.pairs_at + LABELS * 4 * (pair - first)])
                for index in range(max(0, 1 - position), min(4, space.length + 1 - position)):
                    self.features[CHARACTER_FEATURES * (position - 1 + index) + 5 + index] = (
                        self.pairs_at + LABELS * (4 * (pair - first) + index)
                    )
        return 0

    cdef int decode(self, const uint8_t* gold, bint learning) except -1 nogil:
        """While learning, a wrong label gets a head start of 1, so the right one must win by a margin."""
        cdef Workspace* space = &self.call.space
        cdef const float* edges = &self.weights[self.edges_at]
        cdef const float* row
        cdef float scores[LABELS]
        cdef Cell* cell
        cdef Py_ssize_t position, index, label
        self.score_words(learning)
        measure_matches(space)
        self.call.job.counter = Counter(NULL, 0)
        start_candidates(&self.call.job, space)
        finish_candidates(&self.call.job, space)
        self.list_features(learning)
        for index in range(5 + CANDIDATE_FEATURE_COUNT):
            (<int32_t*>&self.edge_weights)[index] = <int32_t>(UNIT * edges[index])
        for position in range(space.length):
            memset(scores, 0, sizeof(scores))
            for index in range(CHARACTER_FEATURES):
                row = &self.weights[self.features[CHARACTER_FEATURES * position + index]]
                for label in range(LABELS):
                    scores[label] += row[label]
            scores[gold[position]] -= learning
            cell = space.cells + position
            cell.single = tagged(<int32_t>(UNIT * (scores[<int>SINGLE] - scores[<int>MIDDLE])), 1)
            cell.begin = tagged(<int32_t>(UNIT * (scores[<int>BEGIN] - scores[<int>MIDDLE])), 0)
            cell.end = tagged(<int32_t>(UNIT * (scores[<int>END] - scores[<int>MIDDLE])), 0)
            cell.long_edges = -1
            for index in range(3):
                cell.edges[index + 1] = tagged(self.edge_weights.unknown[index], index + 2)
        score_edges(&self.edge_weights, space)
        decode_cells(space)
        return 0

    cdef inline void nudge(self, Py_ssize_t index, float sign) noexcept nogil:
        if index >= LABELS:
            self.squares[index] += 1
            sign *= self.rate / sqrtf(self.squares[index] + 4)
            self.weights[index] += sign
            self.delays[index] += sign * self.progress

    cdef bint nudge_edge(self, int32_t start, int32_t length, float sign) noexcept nogil:
        """Whether the lattice has this edge. A sign of 0 only asks."""
        cdef Workspace* space = &self.call.space
        cdef Py_ssize_t index, feature, unknown = self.edges_at + min(length, 4) - 2
        cdef const Match* match
        cdef const Candidate* candidate
        cdef const Atom* atom
        if (space.gaps[start] | space.gaps[start + length]) & BARRED:
            return False
        if length == 1:
            return True
        for index in range(space.matches.size):
            match = <const Match*>space.matches.items + index
            if match.start == start and match.length == length:
                if sign:
                    self.nudge(self.folds_at + self.fold_features[match.word, self.fold], sign)
                    for feature in range(WORD_FEATURES):
                        self.nudge(self.word_features[match.word, feature], sign)
                return True
        for index in range(space.candidates.size):
            candidate = <const Candidate*>space.candidates.items + index
            if candidate.start == start and candidate.length == length:
                if sign:
                    self.nudge(unknown, sign)
                    self.nudge(self.edges_at + 5 + candidate.feature, sign)
                return True
        for index in range(space.atoms.size):
            atom = <const Atom*>space.atoms.items + index
            if atom.start == start and atom.end == start + length:
                return True
        if sign:
            self.nudge(unknown, sign)
        if length > MAX_UNKNOWN_LENGTH:
            return False
        return space.cells[start + length - 1].edges[length - 1] >> 3 != IMPOSSIBLE

    cdef bint nudge_path(self, const uint8_t* labels, int32_t start, int32_t end, float sign) noexcept nogil:
        cdef int32_t position
        for position in range(start, end):
            if labels[position] == SINGLE or labels[position] == END:
                if not self.nudge_edge(start, position + 1 - start, sign):
                    return False
                start = position + 1
        return True

    cdef void correct(
        self, const uint8_t* gold, const uint8_t* guess, int32_t start, int32_t end,
    ) noexcept nogil:
        """Learn from a stretch where the two paths differ, unless the lattice lacks the right one."""
        cdef Py_ssize_t position, index, feature
        if not self.nudge_path(gold, start, end, 0):
            return
        self.nudge_path(gold, start, end, 1)
        self.nudge_path(guess, start, end, -1)
        for position in range(start, end):
            for index in range(CHARACTER_FEATURES if gold[position] != guess[position] else 0):
                feature = self.features[CHARACTER_FEATURES * position + index]
                self.nudge(feature + gold[position], 1)
                self.nudge(feature + guess[position], -1)

    def run(self, const int64_t[::1] order, const uint8_t[::1] folds, weights, squares=None, delays=None):
        """Decode sentences, and learn if `squares` is given. Returns (right, guessed) token counts.

        The average of the weights over time is `weights - delays / progress`.
        """
        cdef Workspace* space = &self.call.space
        cdef bint learning = squares is not None, same
        cdef Py_ssize_t index, token, right = 0, guessed = 0
        cdef int32_t start, end, agreed
        cdef int oov = self.call.job.oov
        cdef const uint8_t* gold
        cdef uint8_t* guess
        self.weights, self.squares, self.delays = weights, squares, delays
        with nogil:
            for index in range(order.shape[0]):
                if not self.read(order[index]):
                    continue
                gold, guess = &self.labels[self.starts[order[index]]], space.kinds
                self.fold = folds[order[index]]
                if learning:  # users switch the heuristics on and off, so the model meets each both ways
                    self.progress += 1.0 / 1024
                    self.call.job.oov = (
                        FACTOIDS | MERGE | NAMES * (self.chance() < 0.85) | PLACES * (self.chance() < 0.3)
                        | RECURRING_STRINGS * (self.chance() < 0.3)
                    )
                self.decode(gold, learning)
                agreed = 0
                guessed += space.token_count
                for token in range(space.token_count):
                    start, end = space.ends[token - 1], space.ends[token]
                    memset(guess + start, MIDDLE, end - start)
                    guess[start] = BEGIN
                    guess[end - 1] = END if end - start > 1 else SINGLE
                    same = True
                    for start in range(start, end):
                        same &= guess[start] == gold[start]
                    right += same
                    if gold[end - 1] == SINGLE or gold[end - 1] == END:
                        if learning and not same:
                            self.correct(gold, guess, agreed, end)
                        agreed = end
        self.call.job.oov = oov
        return right, guessed

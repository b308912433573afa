"""The second look: a small integer network changes the scores of the few gaps that the sums leave in doubt.

Each input picks a ready row of the first layer, so that layer is only additions. None lies past whitespace.
"""
from libc.stdint cimport int8_t, int16_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fastseg.engine._workspace cimport ABSENT, ATOM_BORDER, BARRED, Match, room
from fastseg.engine.gaps._scores cimport weights_of
from fastseg.native._bits cimport list_bits
from fastseg.native._portable cimport lowest_bit, prefetch, unlikely
from fastseg.native._records cimport BOUNDARY_SYMBOL


cdef extern from "second_look.h" nogil:
    enum:
        FIRST_UNITS "FS_FIRST_UNITS"
        SECOND_UNITS "FS_SECOND_UNITS"
        UNIT_SHIFT "FS_UNIT_SHIFT"
        CHANGE_SHIFT "FS_CHANGE_SHIFT"
        CHARACTER_ROWS "FS_CHARACTER_ROWS"
    ctypedef struct Network "fs_network":
        int16_t* first_biases
        int8_t second_weights[FIRST_UNITS // 4][SECOND_UNITS][4]
        int32_t* second_biases
        int16_t* last_weights
        int32_t last_bias
        int32_t doubt
    uint32_t doubtful_in_vectors "fs_doubtful_gaps"(
        const int16_t* scores, const uint8_t* gaps, int doubt, int marks,
    ) noexcept
    int32_t weigh_in_vectors "fs_weigh_gap"(
        const Network* network, const int8_t* rows, const uint16_t* inputs,
    ) noexcept

cdef enum:  # where each kind of input starts in a Doubt
    SCORES = 0  # of the gaps from three before to three after
    REPEATS = 7  # which of the four characters around are the same
    PAIRS = 8  # the class of each of the five words of two characters that are nearest
    ENDING = 13  # the class of the longest word of three characters or more that ends here
    STARTING = 14
    CROSSING = 15
    TOUCHING = 16  # the lengths of the first two of those
    SIDES = 17  # how much of the third lies on each side
    CHARACTERS = 18  # three on each side

cdef enum:  # and where its rows start
    SCORE_ROWS = 64  # for each of the inputs before PAIRS
    CLASS_ROWS = 256  # for each from there up to TOUCHING
    FIRST_CLASS_ROW = PAIRS * SCORE_ROWS
    UNSEEN_SCORE = 32  # after the 32 steps of a score
    TOUCHING_ROW = SCORE_ROWS - 16  # these two take the spare rows of the first two scores
    SIDES_ROW = 2 * SCORE_ROWS - 25

cdef enum:
    PAIR_COUNT = ENDING - PAIRS
    NOT_A_WORD = 1  # the class of a pair that only has weights
    FIXED = BARRED | ATOM_BORDER


cdef inline uint32_t doubtful_plainly(const int16_t* scores, const uint8_t* gaps, int doubt) noexcept nogil:
    cdef uint8_t flags[32]
    cdef uint64_t eight
    cdef uint32_t bits = 0
    cdef int gap
    for gap in range(32):
        flags[gap] = (scores[gap] > -doubt) & (scores[gap] <= doubt) & (gaps[gap] & FIXED == 0)
    for gap in range(0, 32, 8):
        memcpy(&eight, flags + gap, 8)
        bits |= (eight * 0x0102040810204080ULL) >> 56 << gap
    return bits


cdef Py_ssize_t find_doubtful(const Tables* tables, Workspace* space, uint32_t* marks) noexcept nogil:
    """List the gaps in `gap.ends`, and give each a bit of `marks`. Returns their count."""
    cdef int doubt = (<const Network*>tables.second.network).doubt
    cdef const int16_t* scores = space.gap.scores
    cdef int32_t* found = space.gap.ends
    cdef Py_ssize_t block, count = 0, last = (space.length - 1) >> 5
    cdef uint64_t bits
    for block in range(last + 1):
        if tables.vectors:
            marks[block] = doubtful_in_vectors(scores + 32 * block, space.gaps + 32 * block, doubt, FIXED)
        else:
            marks[block] = doubtful_plainly(scores + 32 * block, space.gaps + 32 * block, doubt)
    marks[0] &= ~1U
    marks[last] &= 0xFFFFFFFFU >> (-space.length & 31)
    marks[last + 1] = marks[last + 2] = 0
    for block in range(0, last + 1, 2):
        memcpy(&bits, marks + block, 8)
        count += list_bits(bits, 32 * block, found + count, 4)
    return count


cdef inline void describe(
    const Tables* tables, const Workspace* space, int32_t gap, Doubt* doubt, uint32_t* words,
) noexcept nogil:
    """The pairs' classes are left for later, so that their misses overlap: `words` gets their key ids."""
    cdef const uint16_t* symbols = space.symbols + gap
    cdef const int16_t* scores = space.gap.scores + gap - 3
    cdef uint16_t* inputs = doubt.inputs
    cdef uint32_t key, word
    cdef int at, first = -4, end = 4  # the characters in sight
    cdef bint is_pair
    for at in range(-4, -1):
        first = at + 1 if symbols[at] == BOUNDARY_SYMBOL else first
    for at in range(3, 0, -1):
        end = at if symbols[at] == BOUNDARY_SYMBOL else end
    for at in range(8):  # one too many, to fill a vector
        inputs[at] = SCORE_ROWS * at + (max(min(scores[at], <int16_t>128), <int16_t>-127) + 127 >> 3)
    for at in range(-3, 3):
        key = symbols[at] if (at >= first) & (at < end) else BOUNDARY_SYMBOL
        inputs[CHARACTERS + 3 + at] = tables.second.characters[key] + 3 + at
        prefetch(tables.second.rows + FIRST_UNITS * inputs[CHARACTERS + 3 + at])
    for at in range(-3, 2):
        memcpy(&key, symbols + at, 4)
        word = space.pair_words[gap + at]
        is_pair = (word != ABSENT) & (key != 0) & (at >= first) & (at + 1 < end)
        words[3 + at] = min(word | -<uint32_t>(not is_pair), tables.word_count)
        prefetch(tables.second.classes + words[3 + at])
        is_pair &= words[3 + at] == tables.word_count
        inputs[PAIRS + 3 + at] = FIRST_CLASS_ROW + CLASS_ROWS * (3 + at) + NOT_A_WORD * is_pair
    if unlikely(end - first < 8):
        for at in range(-3, 4):
            if not first < at < end:
                inputs[SCORES + 3 + at] = SCORE_ROWS * (3 + at) + UNSEEN_SCORE
    inputs[REPEATS] = SCORE_ROWS * REPEATS + (space.shapes[gap] >> 8)
    for at in range(ENDING, TOUCHING):
        inputs[at] = FIRST_CLASS_ROW + CLASS_ROWS * (at - PAIRS)
    inputs[TOUCHING], inputs[SIDES], doubt.gap = TOUCHING_ROW, SIDES_ROW, gap


cdef void add_long_word(const Tables* tables, const Match* word, Doubt* doubt) noexcept nogil:
    """Longer words come later, and so win."""
    cdef int head = doubt.gap - word.start, tail = word.length - head, size = min(word.length - 2, 3)
    cdef int place = CROSSING if head and tail else ENDING if head else STARTING
    doubt.inputs[place] = FIRST_CLASS_ROW + CLASS_ROWS * (place - PAIRS) + tables.second.classes[word.word]
    if place == CROSSING:
        doubt.inputs[SIDES] = SIDES_ROW + 5 * min(head, 4) + min(tail, 4)
    elif place == ENDING:
        doubt.inputs[TOUCHING] = doubt.inputs[TOUCHING] & ~12 | size << 2
    else:
        doubt.inputs[TOUCHING] = doubt.inputs[TOUCHING] & ~3 | size


cdef Doubt* list_doubts(const Tables* tables, Workspace* space, Py_ssize_t* count) except NULL nogil:
    """After `finish_sums`. The list is in `choices`."""
    cdef uint32_t* marks = <uint32_t*>space.gap.resized
    cdef int32_t* numbers = space.gap.joinable  # by gap
    cdef const Match* word
    cdef Py_ssize_t index, at
    cdef uint64_t bits
    count[0] = find_doubtful(tables, space, marks)
    cdef Doubt* doubts = <Doubt*>room(&space.choices, count[0] + 1, sizeof(Doubt) + 4 * PAIR_COUNT)
    cdef uint32_t* pair_words = <uint32_t*>(doubts + count[0])
    for index in range(count[0]):
        numbers[space.gap.ends[index]] = index
        describe(tables, space, space.gap.ends[index], doubts + index, pair_words + PAIR_COUNT * index)
    for index in range(space.matches.size if count[0] else 0):
        word = <const Match*>space.matches.items + index
        memcpy(&bits, <const char*>marks + (word.start >> 3), 8)
        bits = bits >> (word.start & 7) & (2ULL << min(word.length, 48)) - 1 & -<uint64_t>(word.length > 2)
        if unlikely(bits != 0) and weights_of(tables, space, word):
            while bits:
                add_long_word(tables, word, doubts + numbers[word.start + lowest_bit(bits)])
                bits &= bits - 1
    for index in range(count[0]):
        for at in range(PAIR_COUNT):
            doubts[index].inputs[PAIRS + at] += tables.second.classes[pair_words[PAIR_COUNT * index + at]]
    return doubts


cdef int32_t weigh_plainly(const Network* network, const int8_t* rows, const uint16_t* inputs) noexcept nogil:
    cdef int16_t first[FIRST_UNITS]
    cdef uint32_t total, change = network.last_bias  # unsigned, so that a damaged file's sums wrap
    cdef int index, unit
    memcpy(first, network.first_biases, sizeof(first))
    for index in range(INPUTS):
        for unit in range(FIRST_UNITS):
            first[unit] += rows[FIRST_UNITS * inputs[index] + unit]
    for index in range(FIRST_UNITS):
        first[index] = max(min(first[index], <int16_t>127), <int16_t>0)
    for unit in range(SECOND_UNITS):
        total = network.second_biases[unit]
        for index in range(FIRST_UNITS):
            total += first[index] * network.second_weights[index >> 2][unit][index & 3]
        change += max(min(<int32_t>total >> UNIT_SHIFT, 127), 0) * network.last_weights[unit]
    return <int32_t>change >> CHANGE_SHIFT


cdef int look_again(const Tables* tables, Workspace* space) except -1 nogil:
    cdef const Network* network = <const Network*>tables.second.network
    cdef const int8_t* rows = tables.second.rows
    cdef Py_ssize_t index, count
    cdef const Doubt* doubts = list_doubts(tables, space, &count)
    for index in range(count):
        if tables.vectors:
            space.gap.scores[doubts[index].gap] += weigh_in_vectors(network, rows, doubts[index].inputs)
        else:
            space.gap.scores[doubts[index].gap] += weigh_plainly(network, rows, doubts[index].inputs)
    return 0

"""The decoders of the trained segmenters, and the columns that the CRF reads from tables of strings.

Each takes `stops`, 1 at the last unit of a run, and gives `cuts`, 1 at the last unit of a word.
"""

from libc.math cimport INFINITY, expf, logf
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy, memset

from fastseg.kernels.features cimport WeightTable, add_weights
from fastseg.kernels.keymap cimport IS_PREFIX, IS_WORD, KeyMap, Slot, expect, extend, find

import numpy as np

cdef enum:
    # Ng and Low's tags.
    BEGIN = 0
    MIDDLE = 1
    END = 2
    SINGLE = 3
    # Wu et al.'s tags.
    B = 0
    B2 = 1
    B3 = 2
    M = 3
    E = 4
    S = 5
    LONGEST_CANDIDATE = 20
    LONGEST_MATCH = 32
    LONGEST_VALUE = 6
    VARIETY_LENGTHS = 5
    BLOCK = 32

# Bit t is set if tag t may come before the tag of this index.
cdef int[6] MAY_PRECEDE = [
    1 << E | 1 << S, 1 << B, 1 << B2, 1 << B3 | 1 << M, 1 << B | 1 << B2 | 1 << B3 | 1 << M, 1 << E | 1 << S,
]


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


def best_words(
    const float[:, ::1] scores, const uint32_t[::1] symbols, const uint8_t[::1] stops,
    KeyMap words not None, WeightTable table not None,
):
    """Ng and Low's dynamic programme: the likeliest b/m/e/s tags that spell words of up to 20 units.

    `scores` leaves out W0C0, which `table` adds for each candidate that is in `words`.
    """
    cdef Py_ssize_t i, start, at, length = stops.shape[0]
    if scores.shape[0] != length or symbols.shape[0] != length or scores.shape[1] != 4 or table.labels != 4:
        raise ValueError("four scores for each unit")
    result = np.ones(length + 1, np.uint8)
    cdef uint8_t[::1] sizes = result
    cdef double[::1] best = np.full(length + 1, -np.inf)
    cdef float[::1] norms = np.empty(length, np.float32)
    cdef const Slot* slot
    cdef uint64_t key
    cdef double inside, score
    cdef bint is_prefix
    cdef int size
    with nogil:
        for i in range(length):
            norms[i] = log_sum(&scores[i, 0])
            if i:
                expect(words, extend(extend(0, symbols[i - 1]), symbols[i]))
        best[0] = 0
        for start in range(length):
            key, inside, is_prefix = 0, 0, True
            for size in range(1, min(<Py_ssize_t>LONGEST_CANDIDATE, length - start) + 1):
                at = start + size - 1
                score = inside + scores[at, SINGLE if size == 1 else END] - norms[at]
                if is_prefix:
                    key = extend(key, symbols[at])
                    slot = find(words, key)
                    is_prefix = slot and slot.first & IS_PREFIX
                    if slot and slot.first & IS_WORD:
                        score = known_word(table, key, &symbols[start], &scores[start, 0], size)
                if best[start] + score > best[at + 1]:
                    best[at + 1] = best[start] + score
                    sizes[at + 1] = size
                if stops[at]:
                    break
                inside += scores[at, BEGIN if size == 1 else MIDDLE] - norms[at]
        trace_back(&sizes[0], length)
    return result[1:]


def best_tags(const float[:, ::1] scores, const float[:, ::1] transitions, const uint8_t[::1] stops):
    """Viterbi over the tags B, B2, B3, M, E and S, among the sequences that spell words."""
    cdef Py_ssize_t i, length = stops.shape[0]
    if scores.shape[0] != length or scores.shape[1] != 6:
        raise ValueError("six scores for each unit")
    if transitions.shape[0] != 6 or transitions.shape[1] != 6:
        raise ValueError("six transitions for each tag")
    result = np.empty(length, np.uint8)
    cdef uint8_t[::1] cuts = result
    cdef uint8_t[:, ::1] back = np.empty((length, 6), np.uint8)
    cdef double best[6]
    cdef double following[6]
    cdef double top, score
    cdef Py_ssize_t at, start = 0
    cdef int tag, before, choice
    with nogil:
        for i in range(length):
            for tag in range(6):
                top, choice = -INFINITY, S
                if i == start:
                    if tag == B or tag == S:
                        top = 0
                else:
                    for before in range(6):
                        if MAY_PRECEDE[tag] >> before & 1:
                            score = best[before] + transitions[before, tag]
                            choice = before if score > top else choice
                            top = score if score > top else top
                following[tag] = top + scores[i, tag]
                back[i, tag] = choice
            for tag in range(6):
                best[tag] = following[tag]
            if stops[i] or i == length - 1:
                tag = E if best[E] > best[S] else S
                for at in range(i, start - 1, -1):
                    cuts[at] = tag >= E
                    tag = back[at, tag]
                start = i + 1
    return result


def mark_matches(
    KeyMap words not None, const uint32_t[::1] symbols, const uint8_t[::1] stops, uint32_t[:, ::1] out
):
    """Raise out[0] and out[1] to the lengths, 2 to 6, of the longest words that begin and end at a unit."""
    cdef Py_ssize_t start, at, length = stops.shape[0]
    if symbols.shape[0] != length or out.shape[0] != 2 or out.shape[1] != length:
        raise ValueError("two values for each unit")
    cdef const Slot* slot
    cdef uint64_t key
    cdef uint32_t size
    with nogil:
        for start in range(length):
            if start + 10 < length:
                key = extend(extend(0, symbols[start + 8]), symbols[start + 9])
                expect(words, key)
                expect(words, extend(key, symbols[start + 10]))
            key = extend(0, symbols[start])
            for at in range(start + 1, min(start + LONGEST_MATCH, length)):
                if stops[at - 1]:
                    break
                key = extend(key, symbols[at])
                slot = find(words, key)
                if not slot:
                    break
                if slot.first & IS_WORD:
                    size = min(at - start + 1, <Py_ssize_t>LONGEST_VALUE)
                    out[0, start] = max(out[0, start], size)
                    out[1, at] = max(out[1, at], size)
                if not slot.first & IS_PREFIX:
                    break


def mark_substrings(
    KeyMap table not None, const uint32_t[::1] symbols, const uint8_t[::1] stops, uint32_t[:, ::1] out
):
    """Set out[n - 1] to the table's first value for the n units that begin at each unit, n from 1 to 5."""
    cdef Py_ssize_t start, first = 0, last, length = stops.shape[0]
    if symbols.shape[0] != length or out.shape[0] != VARIETY_LENGTHS or out.shape[1] != length:
        raise ValueError("five values for each unit")
    cdef uint64_t keys[BLOCK][VARIETY_LENGTHS]
    cdef int sizes[BLOCK]
    cdef const Slot* slot
    cdef uint64_t key
    cdef int n
    with nogil:
        while first < length:
            last = min(first + BLOCK, length)
            for start in range(first, last):
                key = 0
                for n in range(min(<Py_ssize_t>VARIETY_LENGTHS, length - start)):
                    keys[start - first][n] = key = extend(key, symbols[start + n])
                    expect(table, key)
                    sizes[start - first] = n + 1
                    if stops[start + n]:
                        break
            for start in range(first, last):
                for n in range(sizes[start - first]):
                    slot = find(table, keys[start - first][n])
                    if slot:
                        out[n, start] = slot.first
            first = last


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

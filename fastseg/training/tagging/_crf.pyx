"""Trains the shipped tagger's weights: a linear-chain CRF over each word's candidate tags, by AdaGrad."""

from libc.math cimport exp, fabs, log, sqrt
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free, malloc

from fastseg.native._portable cimport lowest_bit, prefetch
from fastseg.tagging._dictionary cimport MAX_TAGS


cdef enum:
    START = MAX_TAGS - 1

cdef double NEGLIGIBLE = 0.01  # smaller gradients are skipped, which keeps most weights at zero


cdef struct Weight:
    float value
    float squares  # the sum of its squared gradients


cdef struct Column:  # one word, by the rank of a tag among its candidates
    int size
    uint8_t tags[MAX_TAGS]
    double local[MAX_TAGS]
    double forward[MAX_TAGS]
    double backward[MAX_TAGS]
    double scale


cdef inline void step(Weight* weight, double gradient, double rate) noexcept nogil:
    weight.squares += gradient * gradient
    weight.value += rate * gradient / sqrt(1 + weight.squares)


cdef inline uint64_t shuffle(uint64_t state) noexcept nogil:
    return state * 6364136223846793005ULL + 1442695040888963407ULL


def train_epoch(
    float[:, ::1] weights,
    float[:, ::1] transitions,
    const uint64_t[::1] candidates,
    uint32_t[:, ::1] slots,
    const uint8_t[::1] counts,
    const uint8_t[::1] gold,
    const int64_t[:, ::1] lines,
    double rate,
    double dropout,
    uint64_t seed,
):
    """One pass over `lines` (start, end), in order. Returns the negative log-likelihood.

    A row of `weights` or `transitions` is a value and its sum of squared gradients. The other arrays have a
    row per word, as `Features.describe` writes them; the gold tag must be among the candidates.
    Each feature of each word is left out with probability `dropout`.
    """
    cdef Weight* emission = <Weight*>&weights[0, 0]
    cdef Weight* transition = <Weight*>&transitions[0, 0]
    cdef double factors[MAX_TAGS * MAX_TAGS]
    cdef Py_ssize_t line, i, at, start, size, longest = 0
    cdef int j, k, f, pair, right
    cdef double total, gradient, loss = 0, boost = 1 / (1 - dropout)
    cdef Column* column
    cdef Column* before
    for line in range(lines.shape[0]):
        longest = max(longest, lines[line, 1] - lines[line, 0])
    cdef Column* columns = <Column*>malloc((longest + 1) * sizeof(Column))
    cdef uint64_t* active = <uint64_t*>malloc((longest + 1) * sizeof(uint64_t))
    cdef uint64_t bits
    if columns == NULL or active == NULL:
        free(columns)
        free(active)
        raise MemoryError()
    with nogil:
        for pair in range(MAX_TAGS * MAX_TAGS):
            factors[pair] = exp(transition[pair].value)
        columns[0].size, columns[0].tags[0], columns[0].forward[0] = 1, START, 1
        for line in range(lines.shape[0]):
            start, size = lines[line, 0], lines[line, 1] - lines[line, 0]
            for i in range(size):
                at, before, column = start + i, &columns[i], &columns[i + 1]
                if i + 2 < size:
                    for f in range(counts[at + 2]):
                        prefetch(&emission[slots[at + 2, f] + gold[at + 2]])
                active[i] = 0
                for f in range(counts[at]):
                    seed = shuffle(seed)
                    active[i] |= <uint64_t>((seed >> 40) >= dropout * (1 << 24)) << f
                column.size, column.scale, bits = 0, 0, candidates[at]
                while bits:
                    k = column.size
                    column.tags[k] = lowest_bit(bits)
                    bits &= bits - 1
                    total = 0
                    for f in range(counts[at]):
                        total += emission[slots[at, f] + column.tags[k]].value * (active[i] >> f & 1)
                    column.local[k] = exp(total * boost)
                    total = 0
                    for j in range(before.size):
                        total += before.forward[j] * factors[before.tags[j] * MAX_TAGS + column.tags[k]]
                    column.forward[k] = total * column.local[k]
                    column.backward[k] = 1
                    column.scale += column.forward[k]
                    column.size += 1
                for k in range(column.size):
                    column.forward[k] /= column.scale
                    if column.tags[k] == gold[at]:
                        pair = (gold[at - 1] if i else START) * MAX_TAGS + gold[at]
                        loss -= log(column.local[k] * factors[pair] / column.scale)
            for i in range(size - 1, -1, -1):
                at, before, column = start + i, &columns[i], &columns[i + 1]
                right = (gold[at - 1] if i else START) * MAX_TAGS + gold[at]
                for j in range(before.size):
                    before.backward[j] = 0
                    for k in range(column.size):
                        pair = before.tags[j] * MAX_TAGS + column.tags[k]
                        total = factors[pair] * column.local[k] * column.backward[k] / column.scale
                        before.backward[j] += total
                        gradient = (pair == right) - before.forward[j] * total
                        if fabs(gradient) > NEGLIGIBLE / 10:
                            step(&transition[pair], gradient, rate)
                for k in range(column.size):
                    gradient = (column.tags[k] == gold[at]) - column.forward[k] * column.backward[k]
                    if fabs(gradient) > NEGLIGIBLE:
                        for f in range(counts[at]):
                            if active[i] >> f & 1:
                                step(&emission[slots[at, f] + column.tags[k]], gradient, rate)
            # Only now, so that the two passes over the line used the same factors.
            for i in range(size):
                for j in range(columns[i].size):
                    for k in range(columns[i + 1].size):
                        pair = columns[i].tags[j] * MAX_TAGS + columns[i + 1].tags[k]
                        factors[pair] = exp(transition[pair].value)
    free(columns)
    free(active)
    return loss

"""Logistic regression by AdaGrad, for weights that lie at weights[slot + choice]."""

from libc.math cimport exp, fabs, log, sqrt
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from fastseg.native._portable cimport lowest_bit, prefetch


cdef enum:
    MOST = 64  # choices, and features of one example

cdef double NEGLIGIBLE = 0.02  # smaller gradients are skipped, which keeps most weights at zero


cdef struct Weight:
    float value
    float squares  # the sum of its squared gradients


def train_epoch(
    float[:, ::1] weights,
    const uint64_t[::1] choices,
    const uint32_t[:, ::1] slots,
    const uint8_t[::1] counts,
    const uint8_t[::1] gold,
    double rate,
    double dropout,
    uint64_t seed,
):
    """One pass over the examples, in order. Returns the negative log-likelihood.

    A row of `weights` is a value and its sum of squared gradients. An example has a bit for each choice, so
    many slots, and the right choice; it is skipped if it lacks that bit. Each feature is left out with
    probability `dropout`.
    """
    cdef Weight* table = <Weight*>&weights[0, 0]
    cdef Weight* weight
    cdef uint32_t active[MOST]
    cdef int options[MOST]
    cdef double odds[MOST]
    cdef Py_ssize_t i, size = gold.shape[0]
    cdef int f, k, feature_count, option_count
    cdef double total, gradient, loss = 0, boost = 1 / (1 - dropout)
    cdef uint64_t bits
    if not choices.shape[0] == slots.shape[0] == counts.shape[0] == size or slots.shape[1] > MOST:
        raise ValueError("the arrays do not fit each other")
    with nogil:
        for i in range(size):
            if i + 3 < size:
                for f in range(counts[i + 3]):
                    prefetch(table + slots[i + 3, f] + gold[i + 3] % MOST)
            bits = choices[i]
            if counts[i] == 0 or gold[i] >= MOST or not bits >> gold[i] & 1:
                continue
            feature_count, option_count, total = 0, 0, 0
            for f in range(counts[i]):
                seed = seed * 6364136223846793005ULL + 1442695040888963407ULL
                active[feature_count] = slots[i, f]
                feature_count += (seed >> 40) >= dropout * (1 << 24)
            while bits:
                options[option_count] = lowest_bit(bits)
                bits &= bits - 1
                odds[option_count] = exp(boost * score(table + options[option_count], active, feature_count))
                total += odds[option_count]
                option_count += 1
            for k in range(option_count):
                gradient = (options[k] == gold[i]) - odds[k] / total
                if options[k] == gold[i]:
                    loss -= log(odds[k] / total)
                for f in range(feature_count if fabs(gradient) > NEGLIGIBLE else 0):
                    weight = table + active[f] + options[k]
                    weight.squares += gradient * gradient
                    weight.value += rate * gradient / sqrt(1 + weight.squares)
    return loss


cdef inline float score(const Weight* column, const uint32_t* slots, int count) noexcept nogil:
    cdef float total = 0
    cdef int f
    for f in range(count):
        total += column[slots[f]].value
    return total

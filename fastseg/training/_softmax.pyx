"""AdaGrad for a maximum entropy classifier that has weights only for chosen (feature, label) pairs."""

from libc.math cimport expf, log, sqrtf
from libc.stdint cimport int32_t, int64_t

import numpy as np

cdef float NEGLIGIBLE = 1e-4  # a label's error below which its weights are left alone


def adagrad_epoch(
    const int32_t[:, ::1] features, const int32_t[::1] answers, const int64_t[::1] order, int label_count,
    const int64_t[::1] offsets, const int32_t[::1] labels, float[::1] weights, float[::1] squares,
    const float[::1] decay, float rate,
):
    """Visit the examples in `order` and return their summed loss. The trainer vouches for every index.

    Feature f (-1 for none) owns weights[offsets[f]:offsets[f + 1]], for the same slice of `labels`.
    `squares` sums each weight's squared gradients; decay[f] is f's share of the L2 penalty at one visit.
    """
    cdef float[::1] errors = np.empty(label_count, np.float32)
    cdef Py_ssize_t step, example, column, label, k
    cdef int32_t feature
    cdef float highest, total, gradient
    cdef double loss = 0
    with nogil:
        for step in range(order.shape[0]):
            example = order[step]
            errors[:] = 0
            for column in range(features.shape[1]):
                feature = features[example, column]
                if feature >= 0:
                    for k in range(offsets[feature], offsets[feature + 1]):
                        errors[labels[k]] += weights[k]
            highest = errors[0]
            for label in range(label_count):
                highest = max(highest, errors[label])
            loss += highest - errors[answers[example]]
            total = 0
            for label in range(label_count):
                errors[label] = expf(errors[label] - highest) if errors[label] > highest - 16 else 0
                total += errors[label]
            loss += log(total)
            for label in range(label_count):
                errors[label] /= total
            errors[answers[example]] -= 1
            for column in range(features.shape[1]):
                feature = features[example, column]
                if feature < 0:
                    continue
                for k in range(offsets[feature], offsets[feature + 1]):
                    gradient = errors[labels[k]]
                    if gradient > NEGLIGIBLE or gradient < -NEGLIGIBLE:
                        gradient += decay[feature] * weights[k]
                        squares[k] += gradient * gradient
                        weights[k] -= rate * gradient / sqrtf(squares[k])
    return loss

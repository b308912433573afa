"""Fitting a maximum entropy classifier to hashed features."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from fastseg.models.units import Array
from fastseg.training._softmax import adagrad_epoch
from fastseg.training.recipe import require
from fastseg.training.tables import Weights, number_features

_MOST_DENSE_LABELS = 8
_IMPOSSIBLE = -30.0  # the weight of a label that the corpus never shows
_RATE = 0.3


def fit_maxent(
    keys: Array,
    answers: Array,
    label_count: int,
    *,
    cutoff: int = 2,
    iterations: int | None = None,
    l2: float = 1.0,
    seed: int = 1,
    report: Callable[[str], None] | None = None,
) -> Weights:
    """Minimize the examples' summed log loss plus l2 / 2 times the squared weights.

    `keys` has a row of uint64 feature keys (0 for none) for each example, and a column for each template.
    With a few labels this is scikit-learn's L-BFGS (100 iterations). That keeps some 25 dense copies of
    features x labels, so with more labels only the pairs that occur get a weight, by AdaGrad (8 passes).
    """
    vocabulary, features = number_features(keys.T, cutoff)
    if report:
        report(f"{len(features):,} examples, {len(vocabulary):,} features, {label_count} labels")
    if label_count > _MOST_DENSE_LABELS or len(np.unique(answers)) == 1:
        return _fit_sparse(vocabulary, features, answers, label_count, iterations or 8, l2, seed, report)
    classifier = fit_classifier(design_matrix(features, len(vocabulary)), answers, iterations or 100, l2)
    matrix = np.full((len(vocabulary), label_count), _IMPOSSIBLE, np.float32)
    if len(classifier.classes_) == 2:  # scikit-learn then keeps only the difference
        matrix[:, classifier.classes_] = classifier.coef_.T * [-0.5, 0.5]
    else:
        matrix[:, classifier.classes_] = classifier.coef_.T
    return Weights.from_matrix(vocabulary, matrix)


def design_matrix(features: Array, width: int) -> Any:
    present = features >= 0
    offsets = np.concatenate([[0], np.cumsum(present.sum(axis=1))])
    sparse = require("scipy.sparse", "scikit-learn")
    return sparse.csr_matrix((np.ones(offsets[-1]), features[present], offsets), (len(features), width))


def fit_classifier(matrix: Any, answers: Array, iterations: int, l2: float) -> Any:
    classifier = require("sklearn.linear_model", "scikit-learn").LogisticRegression(
        fit_intercept=False, max_iter=iterations, tol=1e-9
    )
    # scikit-learn 1.10 replaces C with its inverse, alpha.
    classifier.set_params(**({"alpha": l2} if "alpha" in classifier.get_params() else {"C": 1 / l2}))
    with warnings.catch_warnings():
        # Stopping after a set number of iterations is the method, not a failure.
        warnings.simplefilter("ignore", require("sklearn.exceptions", "scikit-learn").ConvergenceWarning)
        return classifier.fit(matrix, answers)


def _fit_sparse(
    vocabulary: Array,
    features: Array,
    answers: Array,
    label_count: int,
    passes: int,
    l2: float,
    seed: int,
    report: Callable[[str], None] | None,
) -> Weights:
    answers = np.ascontiguousarray(answers, np.int32)
    if len(answers) != len(features) or answers.min() < 0 or answers.max() >= label_count:
        raise ValueError("each example needs one of the labels")
    pairs = np.concatenate(
        [np.unique((column.astype(np.int64) * label_count + answers)[column >= 0]) for column in features.T]
    )
    owners, labels = pairs // label_count, (pairs % label_count).astype(np.int32)
    offsets = np.searchsorted(owners, np.arange(len(vocabulary) + 1)).astype(np.int64)
    decay = (l2 / np.bincount(features[features >= 0])).astype(np.float32)
    weights, squares = np.zeros(len(pairs), np.float32), np.full(len(pairs), 0.01, np.float32)
    random = np.random.default_rng(seed)
    for number in range(1, passes + 1):
        order = random.permutation(len(answers)).astype(np.int64)
        loss = adagrad_epoch(
            features, answers, order, label_count, offsets, labels, weights, squares, decay, _RATE
        )
        if report:
            report(f"pass {number} of {passes}: loss {loss / len(answers):.4f}")
    return Weights(vocabulary[owners], labels, weights)

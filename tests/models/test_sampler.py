"""The Gibbs sampler, against the figures of Zeman's slides and the exact posterior."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from fastseg.training.unsupervised._sampler import Sampler


def started(derivation, alphabet=3, alpha=1.0, seed=1):
    """A sampler and its cuts. In `derivation`, - is a word boundary and | one that is fixed."""
    letters = [letter for letter in derivation if letter.isalpha()]
    after = [mark for letter, mark in itertools.pairwise(derivation + "|") if letter.isalpha()]
    cuts, stops = (np.array([mark in marks for mark in after], np.uint8) for marks in ("-|", "|"))
    return Sampler(np.array(list(map(ord, letters)), np.uint32), stops, cuts, alphabet, alpha, seed), cuts


def words_at(text, cuts):
    return "".join(letter + "-" * cut for letter, cut in zip(text, cuts, strict=True)).split("-")[:-1]


def probability(words, alphabet=3, alpha=1.0):
    """The slides' product, word by word."""
    product = 0.99 ** (len(words) - 1) * 0.01
    for history, word in enumerate(words):
        product *= (alpha * (0.5 / alphabet) ** len(word) + words[:history].count(word)) / (alpha + history)
    return product


@pytest.mark.parametrize(
    ("derivation", "printed"),
    [
        ("ab", "0.00028"),
        ("a-b", "0.00013"),
        ("a-a", "0.00096"),
        ("abab", "0.0000077"),
        ("a-b-a-b", "0.0000153"),
        ("ab-ab", "0.0001413"),
        ("aba-b", "0.0000038"),
        ("a-b-ab", "0.0000013"),
    ],
)
def test_the_probabilities_of_the_slides(derivation, printed):
    found = math.exp(started(derivation)[0].log_probability())
    assert found == pytest.approx(probability(derivation.split("-")), rel=1e-9)
    # To the last digit printed. The slides round some figures and cut others short: a-b is 0.0001375.
    assert found == pytest.approx(float(printed), abs=10 ** (2 - len(printed)))


@pytest.mark.parametrize(
    ("start", "alpha", "temperature"), [("abab", 1, 1), ("aaaaa", 1, 1), ("aba|abc", 5, 1), ("abcab", 1, 3)]
)
def test_the_frequencies_approach_the_exact_posterior(start, alpha, temperature):
    text = start.replace("|", "")
    sampler, cuts = started(start, alpha=alpha)
    exact = {
        bytes(choice): probability(words_at(text, choice), alpha=alpha) ** (1 / temperature)
        for choice in itertools.product(*[(1,) if fixed else (0, 1) for fixed in cuts])
    }
    seen, distances = Counter(), []
    for sweeps in (100, 60_000):
        for _ in range(sweeps):
            sampler.sweep(temperature)
            seen[cuts.tobytes()] += 1
        assert set(seen) <= set(exact)
        distances.append(
            sum(abs(seen[key] / seen.total() - exact[key] / sum(exact.values())) for key in exact) / 2
        )
    assert distances[1] < min(distances[0], 0.015)


def test_the_incremental_counts_stay_those_of_the_sample():
    text = "".join(np.random.default_rng(0).choice(list("abcdefgh"), 3000))
    sampler, cuts = started(text, alphabet=8, alpha=20)
    for temperature in (50, 50, 5, 1):  # hot sweeps make many words, so the cache is rebuilt
        sampler.sweep(temperature)
        afresh, _ = started("-".join(words_at(text, cuts)), alphabet=8, alpha=20)
        assert sampler.log_probability() == pytest.approx(afresh.log_probability(), rel=1e-9)

"""Learning a vocabulary from raw text by Gibbs sampling of the Bayesian cache model."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np

from fastseg.models.features._keymap import span_keys
from fastseg.models.units import word_spans
from fastseg.models.wordset import word_set
from fastseg.training.recipe import Recipe
from fastseg.training.unsupervised._sampler import Sampler

_SAMPLES = 5  # the last sweeps, which run at temperature 1 and whose counts make the model
_LONGEST_UNKNOWN = 4


def train_gibbs(
    lines: Iterable[str],
    recipe: Recipe,
    *,
    iterations: int = 100,
    alpha: float = 1.0,
    temperature: float = 10.0,
) -> bytes:
    """The sweeps cool from `temperature` to 1. At 1 throughout, the first words cached stay for good."""
    symbols, stops = recipe.read_raw(lines)
    random = np.random.default_rng(recipe.seed)
    cuts = random.integers(0, 2, len(symbols), np.uint8)
    sampler = Sampler(symbols, stops, cuts, len(np.unique(symbols)), alpha, int(random.integers(1 << 62)))
    samples = min(_SAMPLES, iterations)
    coldness = (
        np.linspace(1 / temperature, 1, iterations - samples, endpoint=False).tolist() + [1.0] * samples
    )
    spans = []
    for number, cold in enumerate(coldness, 1):
        sampler.sweep(1 / cold)
        if number > iterations - samples:
            starts, ends = word_spans(cuts)
            keys, first, counts = np.unique(
                span_keys(symbols, starts, ends), return_index=True, return_counts=True
            )
            spans.append((keys, starts[first], ends[first], counts))
        if number % 10 == 0 or number == iterations:
            recipe.report(
                f"sweep {number} of {iterations}: temperature {1 / cold:.2f}, "
                f"{np.count_nonzero(cuts):,} words, log probability {sampler.log_probability():,.0f}"
            )
    keys, starts, ends, counts = map(np.concatenate, zip(*spans, strict=True))
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    starts, ends, means = starts[first], ends[first], np.bincount(which, counts) / samples
    new_word, step = sampler.new_word()
    log_total = math.log(alpha + means.sum())
    scores = np.logaddexp(np.log(means), new_word + (ends - starts - 1) * step) - log_total
    meta = {"alpha": alpha, "iterations": iterations, "temperature": temperature}
    return recipe.pack(
        "gibbs",
        {**meta, "unknown": [new_word - log_total, step, _LONGEST_UNKNOWN]},
        {"words": word_set(symbols, starts, ends, scores)},
    )

"""Training Ng and Low's maximum entropy segmenter."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

import numpy as np

from fastseg.models import maxent
from fastseg.models.features._keymap import extend_keys, span_keys
from fastseg.models.units import Array, word_spans
from fastseg.models.wordset import word_set
from fastseg.training.loglinear import fit_maxent
from fastseg.training.recipe import Recipe, chosen_features, require


def boundary_tags(cuts: Array) -> Array:
    """The index in "bmes" of each unit's tag."""
    begins = np.roll(cuts, 1)
    return np.array([[1, 2], [0, 3]], np.int32)[begins, cuts]


def word_character_keys(symbols: Array, cuts: Array) -> Array:
    """W0C0 for each unit: the key of its word, extended by its own symbol."""
    starts, ends = word_spans(cuts)
    return extend_keys(np.repeat(span_keys(symbols, starts, ends), ends - starts), symbols)


def train_maxent(
    sentences: Iterable[Sequence[str]],
    recipe: Recipe,
    *,
    without: Collection[str] = (),
    cutoff: int = 2,
    iterations: int = 100,
    l2: float = 0.1,
    consistency: bool = False,
) -> bytes:
    features = chosen_features(maxent.FEATURES, without)
    require("sklearn", "scikit-learn")
    units, cuts = recipe.read_segmented(sentences)
    keys = maxent.templates(features).keys(maxent.columns(units), units.stops)
    starts, ends = word_spans(cuts)
    known = np.zeros(0, np.int64)
    if "word" in features:
        # For a word of one unit W0C0 is C0 with the answer attached. The decoder would find it at nearly
        # every character, and so break new words into pieces.
        word_keys = word_character_keys(units.symbols, cuts) * np.repeat(ends - starts > 1, ends - starts)
        keys = np.column_stack([keys, word_keys])
    weights = fit_maxent(
        keys,
        boundary_tags(cuts),
        len(maxent.TAGS),
        cutoff=cutoff,
        iterations=iterations,
        l2=l2,
        report=recipe.report,
    )
    if "word" in features:
        known = np.flatnonzero(np.logical_or.reduceat(np.isin(word_keys, weights.keys), starts))
    return recipe.pack(
        "maxent",
        {
            "features": features,
            "consistency": consistency,
            "cutoff": cutoff,
            "iterations": iterations,
            "l2": l2,
        },
        {**weights.sections(), "words": word_set(units.symbols, starts[known], ends[known])},
    )

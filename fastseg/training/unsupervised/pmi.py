"""Learning from raw text by the mutual information of neighbours, or by branching entropy."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from fastseg.models.features._keymap import build_map, span_keys
from fastseg.models.units import Array
from fastseg.models.wordset import word_set
from fastseg.training.recipe import Recipe
from fastseg.training.unsupervised.substrings import substrings, with_edges

SETTINGS = {"pmi": 4.0, "entropy": -5.0}  # and their usual thresholds
_LONGEST = 4


def _values_at(text: Array, starts: Array, length: int, keys: Array, values: Array) -> Array:
    """The values of the strings at `starts`, all of which are among `keys`."""
    order = np.argsort(keys)
    return values[order[np.searchsorted(keys, span_keys(text, starts, starts + length), sorter=order)]]


def bound_pairs(text: Array, threshold: float) -> bytes:
    """The neighbours whose pointwise mutual information, in bits, is `threshold` or more."""
    (_, unit_keys, singles), (_, keys, pairs) = substrings(text, 2, 1)
    starts, counts = pairs["start"].astype(np.int64), singles["count"].astype(float)
    left, right = (_values_at(text, starts + shift, 1, unit_keys, counts) for shift in (0, 1))
    keys = keys[np.log2(pairs["count"] * counts.sum() / (left * right)) >= threshold]
    return build_map(keys, np.ones(len(keys), np.uint32))


def autonomous_strings(text: Array, threshold: float) -> bytes:
    """Each recurring string, scored by how much the entropy of its neighbours rises at its two ends.

    Inside a word the next unit grows easier to guess, and at its end harder. A rise is measured against the
    mean for strings of that length, and counts once for each unit. Each word also earns `threshold`.
    """
    spans: list[tuple[Array, Array, Array]] = []
    shorter: Any = None
    for length, keys, rows in substrings(text, _LONGEST, 2):
        starts = rows["start"].astype(np.int64)
        rise = rows["left_entropy"] + rows["right_entropy"]
        if shorter:
            rise -= _values_at(text, starts, length - 1, shorter[0], shorter[1]["right_entropy"])
            rise -= _values_at(text, starts + 1, length - 1, shorter[0], shorter[1]["left_entropy"])
        mean = rise.mean() if len(rise) else 0
        spans.append((starts, starts + length, (rise - mean) * length + threshold))
        shorter = keys, rows
    return word_set(text, *map(np.concatenate, zip(*spans, strict=True)))


def train_pmi(
    lines: Iterable[str], recipe: Recipe, *, setting: str = "pmi", threshold: float | None = None
) -> bytes:
    """A higher threshold gives shorter words."""
    text = with_edges(*recipe.read_raw(lines))
    threshold = SETTINGS[setting] if threshold is None else threshold
    meta = {"setting": setting, "threshold": threshold}
    if setting == "pmi":
        return recipe.pack("pmi", meta, {"pairs": bound_pairs(text, threshold)})
    return recipe.pack(
        "pmi", {**meta, "unknown": [threshold, 0, 1]}, {"words": autonomous_strings(text, threshold)}
    )

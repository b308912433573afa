"""Training Huang et al.'s wordbreak classifier with scikit-learn's decision tree."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fastseg.models._wordbreak import NODE, interval_vectors
from fastseg.models.features._keymap import build_map, extend_keys
from fastseg.models.units import Array, word_spans
from fastseg.training.recipe import Recipe, require

SETTINGS = ("window", "word")
_UNSEEN = 0.5


def break_chances(rows: Array, cuts: Array, stops: Array, setting: str, span: int) -> Array:
    """For each row, the share of its units that have a word break at each of the `span` nearest intervals.

    The sliding window counts every break in the run, and the word-based model only those of the unit's word.
    """
    starts, ends = word_spans(cuts if setting == "word" else stops)
    first, last = np.repeat(starts, ends - starts), np.repeat(ends, ends - starts)
    is_break = np.concatenate([[1], cuts])  # at the interval before each unit
    totals = np.bincount(rows)
    chances = np.full((len(totals), span), _UNSEEN, np.float32)
    for place in range(span):
        interval = np.arange(len(rows)) + place + 1 - span // 2
        breaks = is_break.take(interval, mode="clip") * ((first <= interval) & (interval <= last))
        np.divide(
            np.bincount(rows, breaks), totals, out=chances[:, place], where=totals > 0, casting="unsafe"
        )
    return chances


def export_tree(classifier: Any) -> Array:
    tree = classifier.tree_
    nodes = np.zeros(tree.node_count, NODE)
    leaf = tree.children_left < 0
    # The library compares float32 values with float64 thresholds. Rounding down keeps every answer.
    threshold = tree.threshold.astype(np.float32)
    threshold = np.where(threshold > tree.threshold, np.nextafter(threshold, np.float32(-np.inf)), threshold)
    nodes["feature"] = np.where(leaf, -1, tree.feature)
    nodes["threshold"] = np.where(leaf, classifier.classes_[tree.value[:, 0].argmax(axis=1)], threshold)
    nodes["below"], nodes["above"] = tree.children_left, tree.children_right
    return nodes


def train_wordbreak(
    sentences: Iterable[Sequence[str]], recipe: Recipe, *, setting: str = "window", span: int = 4
) -> bytes:
    trees = require("sklearn.tree", "scikit-learn")
    units, cuts = recipe.read_segmented(sentences)
    alphabet, ranks = np.unique(units.symbols, return_inverse=True)
    rows = ranks.astype(np.uint32) + 1
    chances = break_chances(rows, cuts, units.stops, setting, span)
    free = units.stops == 0
    vectors = interval_vectors(chances, rows, units.stops)[free]
    recipe.report(f"{len(vectors):,} intervals, {len(alphabet):,} distinct units")
    # Grown in full: the chances all but name the characters, so small leaves are what recalls rare words.
    classifier = trees.DecisionTreeClassifier(criterion="entropy", random_state=recipe.seed)
    nodes = export_tree(classifier.fit(vectors, cuts[free]))
    recipe.report(f"{len(nodes):,} nodes")
    keys = extend_keys(np.zeros(len(alphabet), np.uint64), alphabet)
    row_of = build_map(keys, np.arange(1, len(alphabet) + 1, dtype=np.uint32))
    return recipe.pack(
        "wordbreak", {"setting": setting, "span": span}, {"tree": nodes, "rows": row_of, "chances": chances}
    )

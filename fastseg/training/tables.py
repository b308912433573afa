"""Numbering feature keys for a library, and storing the weights that it learns."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fastseg.errors import InputError
from fastseg.models.features._keymap import build_map
from fastseg.models.features._templates import WeightTable
from fastseg.models.units import Array

_WEIGHT = np.dtype([("label", np.uint32), ("value", np.float32)])


def number_features(templates: Iterable[Array], cutoff: int) -> tuple[Array, Array]:
    """From each template's key at each example: the keys seen `cutoff` times or more, and a row for each
    example of their indexes. A rarer key, or the key 0, becomes -1."""
    vocabulary, columns, total = [], [], 0
    for keys in templates:
        distinct, which, counts = np.unique(keys, return_inverse=True, return_counts=True)
        kept = (counts >= cutoff) & (distinct != 0)
        columns.append(np.where(kept, total + np.cumsum(kept) - 1, -1).astype(np.int32)[which])
        vocabulary.append(distinct[kept])
        total += len(vocabulary[-1])
    if not total:
        raise InputError(f"no feature occurs {cutoff} times: give a larger corpus, or lower --cutoff")
    return np.concatenate(vocabulary), np.stack(columns, axis=1)


class Weights(NamedTuple):
    """Parallel arrays, with an entry for each (feature, label) pair that has a weight."""

    keys: Array
    labels: Array
    values: Array

    @classmethod
    def from_matrix(cls, keys: Array, matrix: Array) -> Weights:
        features, labels = np.nonzero(matrix)
        return cls(keys[features], labels, matrix[features, labels])

    def sections(self, name: str = "weights") -> dict[str, bytes]:
        order = np.argsort(self.keys, kind="stable")
        keys, firsts, counts = np.unique(self.keys[order], return_index=True, return_counts=True)
        entries = np.empty(len(order), _WEIGHT)
        entries["label"], entries["value"] = self.labels[order], self.values[order]
        rows = build_map(keys, firsts.astype(np.uint32), counts.astype(np.uint32))
        return {f"{name}.rows": rows, name: entries.tobytes()}

    def table(self, label_count: int) -> WeightTable:
        rows, weights = self.sections().values()
        return WeightTable(rows, weights, label_count)

"""Huang et al.'s wordbreak identification (2007): a decision tree over intervals, with no lexicon."""

from __future__ import annotations

import numpy as np

from fastseg.kernels.breaks import NODE, Tree, interval_vectors
from fastseg.kernels.keymap import KeyMap
from fastseg.lexicon.container import Container
from fastseg.models.base import UnitModel, section_array
from fastseg.models.units import Array, Units

SPANS = (2, 4, 6, 8)


class WordbreakModel(UnitModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        span = container.meta["span"]
        if span not in SPANS:
            raise ValueError(f"its window has {span!r} units")
        self._tree = Tree(section_array(container, "tree", NODE), span)
        self._rows = KeyMap(container.section("rows"))
        self._chances = section_array(container, "chances", np.float32).reshape(-1, span)
        if not len(self._chances):
            raise ValueError("it has no interval vectors")

    def _decode(self, text: str, units: Units) -> Array:
        rows = self._rows.lookup_symbols(units.symbols)[:, 0].copy()
        breaks = self._tree.classify(interval_vectors(self._chances, rows, units.stops))
        return self._join_factoids(text, units, breaks | units.stops)

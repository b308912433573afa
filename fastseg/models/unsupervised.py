"""The segmenters that learn from raw text: by co-occurrence, by branching entropy or by Gibbs sampling."""

from __future__ import annotations

import numpy as np

from fastseg.lexicon.container import Container
from fastseg.models._keep_whole import join_units
from fastseg.models._word_search import best_path
from fastseg.models.base import UnitModel
from fastseg.models.features._keymap import KeyMap, span_keys
from fastseg.models.units import DIGIT, LATIN, PUNCTUATION, Array, Units, type_map

_IS_PUNCTUATION = type_map({1: (PUNCTUATION,)}).astype(np.uint8)
_NUMBER_OR_WORD = type_map({ord("0"): (DIGIT,), ord("a"): (LATIN,)})


def atoms(text: str, units: Units, spaced: bool, factoids: bool) -> tuple[Array, Array, Array]:
    """(symbols, stops, last units) once punctuation is set apart and each factoid has become one symbol."""
    symbols, stops, kept = units.symbols, units.stops, np.ones(len(units.stops), bool)
    marks = _IS_PUNCTUATION.take(units.types)
    if factoids and not spaced:
        join_units(text, units.starts, kept.view(np.uint8), True)
        first = kept.copy()
        first[1:], first[:1] = kept[:-1], True
        common = _NUMBER_OR_WORD.take(units.types[first])
        symbols, stops, marks = np.where(common, common, symbols[first]), stops[kept], marks[first]
    stops = stops | marks
    stops[:-1] |= marks[1:]
    return symbols, stops, np.flatnonzero(kept)


class UnsupervisedModel(UnitModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        self._by_pairs = "pairs" in container
        self._table = KeyMap(container.section("pairs" if self._by_pairs else "words"))
        if not self._by_pairs:
            score, step, longest = container.meta["unknown"]
            self._unknown = float(score), float(step), min(max(int(longest), 1), 32)

    def _decode(self, text: str, units: Units) -> Array:
        symbols, stops, lasts = atoms(text, units, self.spaced, self._joins_factoids)
        cuts = np.zeros(len(units.stops), np.uint8)
        if self._by_pairs:
            starts = np.arange(len(symbols), dtype=np.int64)
            cuts[lasts] = stops | (self._table.lookup(span_keys(symbols, starts, starts + 2))[:, 0] == 0)
        else:
            cuts[lasts] = best_path(self._table, symbols, stops, *self._unknown)
        return self._join_factoids(text, units, cuts)

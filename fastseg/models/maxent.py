"""Ng and Low's maximum entropy segmenter (2004, section 2)."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from fastseg.lexicon.container import Container
from fastseg.models._word_search import MaxentDecoder
from fastseg.models.base import KernelModel, weight_table
from fastseg.models.features._keymap import KeyMap, span_keys
from fastseg.models.features._templates import Templates
from fastseg.models.units import DATE, DIGIT, LATIN, NUMERAL, PUNCTUATION, Array, Units, type_map, word_spans

TAGS = "bmes"
_SYMBOL, _PUNCTUATION, _TYPE = range(3)
_CELLS = {
    "characters": [[(_SYMBOL, n)] for n in range(-2, 3)],  # (a)
    "bigrams": [[(_SYMBOL, n), (_SYMBOL, n + 1)] for n in range(-2, 2)],  # (b)
    "skip": [[(_SYMBOL, -1), (_SYMBOL, 1)]],  # (c)
    "word": [],  # (d), W0C0, depends on the candidate word, so the decoder adds it
    "punctuation": [[(_PUNCTUATION, 0)]],  # (e)
    "types": [[(_TYPE, n) for n in range(-2, 3)]],  # (f)
}
FEATURES = tuple(_CELLS)
_COLUMNS_OF_TYPE = np.stack(
    [type_map({}), type_map({1: (PUNCTUATION,)}), type_map({1: (DIGIT, NUMERAL), 2: (DATE,), 3: (LATIN,)}, 4)]
)
_MOST_PARTS = 6


def templates(features: Collection[str] = FEATURES) -> Templates:
    return Templates([cells for name in features for cells in _CELLS[name]])


def columns(units: Units) -> Array:
    result = _COLUMNS_OF_TYPE.take(units.types, axis=1)
    result[_SYMBOL] = units.symbols
    return result


def make_consistent(units: Units, cuts: Array) -> Array:
    """Join 2 to 6 words wherever they spell a word of 3 or more units from elsewhere in the text."""
    starts, ends = word_spans(cuts)
    long = ends - starts >= 3
    if not long.any():
        return cuts
    words = span_keys(units.symbols, starts[long], ends[long])
    run = np.cumsum(units.stops, dtype=np.int64) - units.stops
    parts = np.zeros(len(starts), np.int64)
    for count in range(2, min(_MOST_PARTS, len(starts)) + 1):
        first, last = starts[: 1 - count], ends[count - 1 :]
        found = np.isin(span_keys(units.symbols, first, last), words) & (run[first] == run[last - 1])
        parts[: 1 - count][found] = count
    free = 0
    for word in np.flatnonzero(parts).tolist():
        if word >= free:
            free = word + parts[word]
            cuts[starts[word] : ends[free - 1] - 1] = 0
    return cuts


class MaxentModel(KernelModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        self._decoder = MaxentDecoder(
            self._reader,
            self._joins_factoids,
            templates(container.meta["features"]),
            _COLUMNS_OF_TYPE,
            weight_table(container, len(TAGS)),
            KeyMap(container.section("words")),
        )
        self._consistent = bool(container.meta["consistency"])
        self._direct &= not self._consistent

    def _decode(self, text: str, units: Units) -> Array:
        cuts = super()._decode(text, units)
        return make_consistent(units, cuts) if self._consistent else cuts

"""Wu et al.'s conditional random field for cross-domain segmentation (2014)."""

from __future__ import annotations

from collections.abc import Callable, Collection

import numpy as np

from fastseg.kernels.chains import best_tags, mark_matches, mark_substrings
from fastseg.kernels.features import Templates
from fastseg.kernels.keymap import KeyMap
from fastseg.lexicon.container import Container
from fastseg.models import units as types
from fastseg.models.base import UnitModel, section_array, weight_table
from fastseg.models.refinement import new_words
from fastseg.models.units import Array, Units, type_map
from fastseg.models.wordset import word_set

TAGS = ("B", "B2", "B3", "M", "E", "S")
# The columns of each group of features. All but the characters' hold small numbers.
COLUMNS = {
    "characters": range(0, 1),
    "types": range(1, 2),
    "entropy": range(2, 4),  # forward, backward
    "lexical": range(4, 6),  # Lbegin, Lend
    "variety": range(6, 11),  # of the 1 to 5 units that begin here
}
FEATURES = tuple(COLUMNS)
WINDOWS = ((-1,), (0,), (1,), (-1, 0), (0, 1), (-1, 1))
TRIPLE = (-1, 0, 1)
# The paper's five classes, and two that only Japanese has.
_CLASSES = type_map(
    {
        1: (types.HAN, types.DATE),
        2: (types.LATIN,),
        3: (types.DIGIT, types.NUMERAL),
        4: (types.PUNCTUATION,),
        5: (types.HIRAGANA,),
        6: (types.KATAKANA,),
    }
)
_ENDS_CLAUSE = np.zeros(0x10000, np.uint8)
_ENDS_CLAUSE[list(map(ord, "，。？！；,?!;"))] = 1


def clause_stops(units: Units) -> Array:
    """The stops, with one more after each mark that ends a clause."""
    return units.stops | _ENDS_CLAUSE.take(units.symbols, mode="clip")


def window_templates(column: int) -> Templates:
    return Templates([[(column, offset) for offset in window] for window in WINDOWS])


def decoding_templates(features: Collection[str]) -> Templates:
    """The six templates of a column of small numbers are stored as their sum for each triple of values,
    which takes the look-ups for a unit from 66 to 16."""
    return Templates(
        [
            [(column, offset) for offset in window]
            for name in features
            for column in COLUMNS[name]
            for window in (WINDOWS if name == "characters" else [TRIPLE])
        ]
    )


class ColumnReader:
    """Computes the columns from the tables that `section` finds by name."""

    def __init__(self, features: Collection[str], section: Callable[[str], bytes | memoryview]) -> None:
        self._tables = {
            name: KeyMap(section(name)) for name in ("entropy", "lexical", "variety") if name in features
        }

    def read(self, units: Units, stops: Array) -> Array:
        columns = np.zeros((COLUMNS["variety"].stop, len(stops)), np.uint32)
        columns[0] = units.symbols
        columns[1] = _CLASSES.take(units.types)
        if "entropy" in self._tables:
            rows(columns, "entropy")[:] = self._tables["entropy"].lookup_symbols(units.symbols).T
        if "lexical" in self._tables:
            mark_matches(self._tables["lexical"], units.symbols, stops, rows(columns, "lexical"))
        if "variety" in self._tables:
            mark_substrings(self._tables["variety"], units.symbols, stops, rows(columns, "variety"))
        return columns

    @property
    def lexicon(self) -> KeyMap:
        return self._tables["lexical"]


def rows(columns: Array, feature: str) -> Array:
    return columns[COLUMNS[feature].start : COLUMNS[feature].stop]


class CrfModel(UnitModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        features = container.meta["features"]
        self._columns = ColumnReader(features, container.section)
        self._templates = decoding_templates(features)
        self._weights = weight_table(container, len(TAGS))
        self._transitions = section_array(container, "transitions", np.float32).reshape(len(TAGS), len(TAGS))
        self._known = None  # the lexicon and the corpus's word pairs, if new words are looked for
        if container.meta["refined"]:
            self._known = self._columns.lexicon, KeyMap(container.section("pairs"))

    def _decode(self, text: str, units: Units) -> Array:
        stops = clause_stops(units)
        columns = self._columns.read(units, stops)
        cuts = self._label(text, units, columns, stops)
        if self._known:
            starts, ends = new_words(units, cuts, *self._known)
            if len(starts):
                found = KeyMap(word_set(units.symbols, starts, ends))
                mark_matches(found, units.symbols, stops, rows(columns, "lexical"))
                cuts = self._label(text, units, columns, stops)
        return cuts

    def _new_words(self, text: str, units: Units) -> tuple[Array, Array]:
        """The spans of the words that a refined model would add to its lexicon for this text."""
        assert self._known
        stops = clause_stops(units)
        return new_words(
            units, self._label(text, units, self._columns.read(units, stops), stops), *self._known
        )

    def _label(self, text: str, units: Units, columns: Array, stops: Array) -> Array:
        scores = self._weights.score(self._templates, columns, stops)
        return self._join_factoids(text, units, best_tags(scores, self._transitions, stops))

"""Wu et al.'s conditional random field for cross-domain segmentation (2014)."""

from __future__ import annotations

import functools
from collections.abc import Callable, Collection

import numpy as np

from fastseg.lexicon.container import Container
from fastseg.models import units as types
from fastseg.models._crf import HIGHEST_VALUE, CrfDecoder
from fastseg.models._crf_columns import Columns
from fastseg.models.base import KernelModel, section_array, weight_table
from fastseg.models.features._keymap import KeyMap
from fastseg.models.features._templates import OUTSIDE, Templates
from fastseg.models.refinement import new_words
from fastseg.models.units import Array, type_map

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


def window_templates(column: int) -> Templates:
    return Templates([[(column, offset) for offset in window] for window in WINDOWS])


def triple_template(column: int) -> Templates:
    """A file holds the six templates of a column of small numbers as their sum for each triple of values."""
    return Templates([[(column, offset) for offset in TRIPLE]])


def keys_of_triples(templates: Templates, highest: int) -> Array:
    """The keys of one column's templates amid every three of 0, 1 ... `highest` and OUTSIDE, in order."""
    values = np.array([*range(highest + 1), OUTSIDE], np.uint32)
    triples = np.stack(np.meshgrid(values, values, values, indexing="ij"), axis=-1).ravel()
    return templates.keys(np.tile(triples, (templates.columns, 1)), np.zeros(len(triples), np.uint8))[
        1::3
    ].copy()


@functools.cache
def _all_triples(column: int) -> Array:
    return keys_of_triples(triple_template(column), HIGHEST_VALUE)


def small_columns(features: Collection[str]) -> list[int]:
    return sorted({column for name in features for column in COLUMNS[name]}.difference(COLUMNS["characters"]))


def column_reader(features: Collection[str], section: Callable[[str], bytes | memoryview]) -> Columns:
    """From the tables that `section` finds by name."""
    names = [name for name in ("entropy", "lexical", "variety") if name in features]
    return Columns(_CLASSES, **{name: KeyMap(section(name)) for name in names})


class CrfModel(KernelModel):
    _decoder: CrfDecoder

    def __init__(self, container: Container) -> None:
        super().__init__(container)
        features, weights = container.meta["features"], weight_table(container, len(TAGS))
        sums = {column: weights.sum(_all_triples(column)) for column in small_columns(features)}
        self._decoder = CrfDecoder(
            self._reader,
            self._joins_factoids,
            column_reader(features, container.section),
            window_templates(0) if "characters" in features else Templates([]),
            weights,
            sums,
            section_array(container, "transitions", np.float32).reshape(len(TAGS), len(TAGS)),
            KeyMap(container.section("pairs")) if container.meta["refined"] else None,
            new_words,
        )

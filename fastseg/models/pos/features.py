"""The features of Ng and Low's taggers that do not depend on earlier tags (sections 3.1, 4.1 and 5.1)."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fastseg.models import maxent
from fastseg.models.features._keymap import extend_keys, span_keys
from fastseg.models.units import (
    DATE,
    DIGIT,
    LATIN,
    NUMERAL,
    PUNCTUATION,
    Array,
    UnitReader,
    Units,
    word_spans,
)

# Words take the same windows as characters do, over columns of their own.
_TEMPLATES = maxent.templates()


def read_words(reader: UnitReader, words: Sequence[str]) -> tuple[Units, Array, Array]:
    """The words' characters, a 1 at the last of each word, and the indexes of the words that have any.

    A run ends at a line break. Other whitespace is skipped, so that the words around it are neighbours.
    """
    pieces = ["".join(word.split()) or "\n" * ("\n" in word or "\r" in word) for word in words]
    units = reader.read("".join(pieces))
    owners = np.cumsum(list(map(len, pieces))).searchsorted(units.starts, side="right")
    cuts = np.ones(len(owners), np.uint8)
    cuts[:-1] = owners[:-1] != owners[1:]
    return units, cuts, owners[cuts == 1]


def window_keys(units: Units) -> Array:
    """For each character, all but W0C0."""
    return _TEMPLATES.keys(maxent.columns(units), units.stops)


def character_keys(units: Units, cuts: Array) -> Array:
    """For each character, with W0C0 last."""
    starts, ends = word_spans(cuts)
    words = np.repeat(span_keys(units.symbols, starts, ends), ends - starts)
    return np.column_stack([window_keys(units), extend_keys(words, units.symbols)])


def word_keys(units: Units, cuts: Array) -> Array:
    """For each word."""
    starts, ends = word_spans(cuts)
    sizes = ends - starts

    def count(*types: int) -> Array:
        return np.add.reduceat(sum(units.types == kind for kind in types), starts)

    digits, letters, marks = count(DIGIT, NUMERAL), count(LATIN), count(PUNCTUATION)
    is_number = (digits > 0) & (digits + marks == sizes)
    is_date = (digits > 0) & (digits == sizes - 1) & (units.types[ends - 1] == DATE)
    is_english = (letters > 0) & (letters + marks == sizes)
    columns = np.empty((3, len(sizes)), np.uint32)
    columns[0] = span_keys(units.symbols, starts, ends) >> np.uint64(32)
    columns[1] = marks == sizes
    columns[2] = 4 - 3 * is_number - 2 * is_date - is_english
    return _TEMPLATES.keys(columns, units.stops[ends - 1])

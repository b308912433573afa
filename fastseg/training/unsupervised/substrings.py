"""Statistics of the substrings of unlabelled text."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fastseg.models.features._keymap import span_keys
from fastseg.models.units import Array
from fastseg.training.unsupervised._substrings import SubstringCounter


def with_edges(symbols: Array, stops: Array) -> Array:
    """The symbols with a 0 before and after each run. A NUL in the text thus parts runs too."""
    return np.insert(symbols, np.concatenate([[0], np.flatnonzero(stops) + 1]), 0)


def substrings(text: Array, longest: int, minimum: int) -> Iterator[tuple[int, Array, Array]]:
    """(length, keys, statistics) of the strings that occur `minimum` times in a text with edges.

    The statistics' fields are start, count, and left_ and right_ variety and entropy.
    """
    # The counter has a tally for each number up to the highest, and syllables' hashes are far apart.
    dense = text if text.max() <= 0x10FFFF else np.searchsorted(np.unique(text), text).astype(np.uint32)
    counter = SubstringCounter(dense, minimum)
    for length in range(1, longest + 1):
        rows = counter.next_length()
        starts = rows["start"].astype(np.int64)
        yield length, span_keys(text, starts, starts + length), rows

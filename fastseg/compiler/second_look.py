"""The second look's integer weights, and their sections. native/second_look.h has the layout."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.records import Sections

INPUTS, FIRST_UNITS, SECOND_UNITS, CHARACTER_ROWS, COMMON_ROWS = 24, 32, 16, 6, 2560
UNIT_SHIFT, CHANGE_SHIFT = 6, 10
NETWORK = np.dtype(
    [
        ("first_biases", "<i2", FIRST_UNITS),
        ("second_weights", "i1", (FIRST_UNITS // 4, SECOND_UNITS, 4)),
        ("second_biases", "<i4", SECOND_UNITS),
        ("last_weights", "<i2", SECOND_UNITS),
        ("last_bias", "<i4"),
        ("doubt", "<i4"),
    ]
)
MAX_CHARACTERS = (0x10000 - COMMON_ROWS) // CHARACTER_ROWS

# A word's class is its group of tags, its band in the training text and its band in the word lists.
FIRST_CLASS = 2  # after no word, and a pair that only has weights
_TAG_GROUPS = ",n,nr,ns,nt nz,v,vn an,a b z,d ad vd,m q,r,t f s,c p u,i l j".split(",")  # noqa: SIM905
_SEEN_BANDS, _LISTED_BANDS = (1, 4, 16, 80, 600), (1, 12)
CLASS_SHAPE = len(_TAG_GROUPS), len(_SEEN_BANDS) + 1, len(_LISTED_BANDS) + 1


class SecondLook(NamedTuple):
    """It names no symbol or key id, so it suits any lexicon whose scores are on the same scale."""

    network: NDArray  # one NETWORK
    characters: NDArray  # code points: first 0, for every one that is not listed, then a space
    rows: NDArray  # int8: COMMON_ROWS, then CHARACTER_ROWS for each character

    @classmethod
    def blank(cls, characters: NDArray, doubt: int) -> SecondLook:
        network = np.zeros((), NETWORK)
        network["doubt"] = doubt
        rows = np.zeros((COMMON_ROWS + CHARACTER_ROWS * len(characters), FIRST_UNITS), np.int8)
        return cls(network, characters, rows)

    def sections(self, symbols: NDArray, classes: NDArray) -> Sections:
        """`symbols` is the vocabulary's, by code point, and `classes` goes by key id."""
        if len(self.characters) > MAX_CHARACTERS:
            raise ValueError(f"a second look has up to {MAX_CHARACTERS:,} characters")
        numbers = np.zeros(int(symbols.max()) + 1, np.int64)
        numbers[symbols[self.characters]] = np.arange(len(self.characters))
        numbers[0] = 0
        return {
            "second.network": self.network.tobytes(),
            "second.rows": np.ascontiguousarray(self.rows, np.int8),
            "second.characters": (COMMON_ROWS + CHARACTER_ROWS * numbers).astype("<u2"),
            "second.classes": np.append(classes, 0).astype(np.uint8),
        }


def word_classes(tags: Sequence[str], seen: NDArray, listed: NDArray) -> NDArray:
    groups = {tag: number for number, group in enumerate(_TAG_GROUPS) for tag in group.split()}
    numbers = {tag: groups.get(tag[:2]) or groups.get(tag[:1], 0) for tag in set(tags)}
    columns = (
        np.fromiter(map(numbers.__getitem__, tags), np.int64, len(tags)),
        np.digitize(seen, _SEEN_BANDS),
        np.digitize(listed, _LISTED_BANDS),
    )
    return FIRST_CLASS + np.ravel_multi_index(columns, CLASS_SHAPE)

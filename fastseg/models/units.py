"""The units that a model groups into words: characters, or syllables between spaces."""

from __future__ import annotations

import functools
import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh32_intdigest

from fastseg.lexicon.folding import fold_table
from fastseg.models._units import read_characters

Array = NDArray[Any]

# Stored weights depend on these numbers.
OTHER, HAN, LATIN, DIGIT, NUMERAL, DATE, PUNCTUATION, HIRAGANA, KATAKANA, LETTER, MARK = range(11)
TYPE_COUNT = 11
_BLOCKS = (
    (HIRAGANA, 0x3041, 0x30A0),
    (KATAKANA, 0x30A1, 0x30FB),
    (KATAKANA, 0x30FC, 0x3100),
    (KATAKANA, 0xFF66, 0xFFA0),
    (HAN, 0x3005, 0x3006),
    (HAN, 0x3400, 0x4DC0),
    (HAN, 0x4E00, 0xA000),
    (HAN, 0xF900, 0xFB00),
    (HAN, 0x20000, 0x40000),
)
_FIRST_RADICAL = 0x2F00
_SYLLABLE_BIT = 1 << 31  # above every code point
# Over the text's types, a letter each: a number with its separators, a syllable, or any other character.
_SYLLABLE = re.compile(rb"d+(?:\.d+)+|[ld]+|[^ ]")


class Units(NamedTuple):
    symbols: Array  # uint32: a folded code point, or the hash of a syllable
    types: Array  # uint8
    stops: Array  # uint8: 1 where a run ends; neither words nor features reach past it
    starts: Array  # int64 offsets in the text
    ends: Array


@functools.cache
def character_types() -> Array:
    """The type of each code point; the last entry stands for all the higher ones."""
    types = np.zeros(0x40001, np.uint8)
    by_category = {"L": LETTER, "M": MARK, "P": PUNCTUATION, "S": PUNCTUATION}
    for first, end in ((0, 0x3400), (0xA000, 0xD800), (0xFB00, 0x10000)):
        types[first:end] = [
            by_category.get(unicodedata.category(chr(c))[0], OTHER) for c in range(first, end)
        ]
    for first, end in ((0, 0x250), (0x1E00, 0x1F00), (0xFF21, 0xFF5B)):
        block = types[first:end]
        block[block == LETTER] = LATIN
    for kind, first, end in _BLOCKS:
        types[first:end] = kind
    for kind, characters in (
        (DIGIT, "0123456789０１２３４５６７８９"),
        (NUMERAL, "〇○零一二三四五六七八九十百千万萬亿億两兩"),
        (DATE, "年月日"),
    ):
        types[list(map(ord, characters))] = kind
    return types


def type_map(groups: dict[int, tuple[int, ...]], default: int = 0) -> Array:
    """A table from our types to the coarser classes of a method."""
    table = np.full(TYPE_COUNT, default, np.uint32)
    for value, types in groups.items():
        table[list(types)] = value
    return table


_SHAPES = type_map({ord("l"): (LATIN, LETTER, MARK), ord("d"): (DIGIT,)}, ord("x")).astype(np.uint8)


def word_spans(cuts: Array) -> tuple[Array, Array]:
    """The first unit of each word, and the unit after its last."""
    ends = np.flatnonzero(cuts).astype(np.int64, copy=False) + 1
    starts = np.zeros_like(ends)
    starts[1:] = ends[:-1]
    return starts, ends


class UnitReader:
    def __init__(self, fold_pairs: Array, spaced: bool) -> None:
        self.folded = np.arange(0x10000, dtype=np.uint32)
        self.folded[fold_pairs[:, 0]] = fold_pairs[:, 1]
        self.types = character_types()
        if self.folded[_FIRST_RADICAL] != _FIRST_RADICAL:
            self._fold_look_alikes()
        self._spaced = spaced

    def _fold_look_alikes(self) -> None:
        """They take their characters' types, and the astral ones, which no file has room for, fold too."""
        codes, targets = np.array(list(fold_table("radicals").items())).T
        self.folded = np.append(self.folded, np.arange(0x10000, codes.max() + 1, dtype=np.uint32))
        self.folded[codes] = self.folded[targets]
        self.types = self.types.copy()
        self.types[codes] = self.types[targets]

    def read(self, text: str) -> Units:
        symbols, types, stops, starts = read_characters(text, self.folded, self.types)
        characters = Units(symbols, types, stops, starts, starts + 1)
        return _syllables(text, characters) if self._spaced and len(symbols) else characters


def _syllables(text: str, characters: Units) -> Units:
    shape = np.full(len(text), ord(" "), np.uint8)
    shape[characters.starts] = _SHAPES[characters.types]
    shape[characters.starts[np.isin(characters.symbols, (ord("."), ord(",")))]] = ord(".")
    starts, ends = np.array([m.span() for m in _SYLLABLE.finditer(shape.tobytes())], np.int64).T.copy()
    firsts = np.searchsorted(characters.starts, starts)
    folded = characters.symbols.tobytes().decode("utf-32-le", "surrogatepass")
    symbols = [
        _symbol(folded[first : first + size])
        for first, size in zip(firsts.tolist(), (ends - starts).tolist(), strict=True)
    ]
    # Only a plain space may stand inside a word.
    gaps = zip(ends[:-1].tolist(), starts[1:].tolist(), strict=True)
    stops = [text[end:start] not in ("", " ", "\xa0") for end, start in gaps]
    return Units(
        np.array(symbols, np.uint32), characters.types[firsts], np.array([*stops, 1], np.uint8), starts, ends
    )


def _symbol(syllable: str) -> int:
    syllable = unicodedata.normalize("NFC", syllable)  # Vietnamese comes both composed and decomposed
    if len(syllable) == 1:
        return ord(syllable)
    return xxh32_intdigest(syllable.encode("utf-8", "surrogatepass")) | _SYLLABLE_BIT

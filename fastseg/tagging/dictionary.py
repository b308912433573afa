"""The shipped tagger's tables of characters and words, laid out for fastseg/tagging/_dictionary.pyx."""

from __future__ import annotations

import functools
import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.tagging import _dictionary as kernel
from fastseg.tagging._dictionary import BMP, CHARACTER_COUNT, CHOICES, NO_TAG, SUPPLEMENT

# A tag's place here is its number in the weights. The first are open to any rare word.
OPEN_TAGS = "n v vn a ad an b d i j l m nr ns nt nz q r s t z f o Ng Vg Ag"
TAGS = (*OPEN_TAGS.split(), *"c e h k p u vd w y Bg Dg Mg Rg Tg eng x".split())  # noqa: SIM905
RARE = 8  # a word seen less often may take any open tag, and its spelling counts
LEAST_SHARE = 0.015  # a frequent word never takes a tag that the corpus gives it more seldom

_SENTENCE_ENDS = "。!?"
_NUMERALS = "〇○零一二三四五六七八九十百千万亿两"
_HAN_RANGES = ((0x3005, 0x3008), (0x3400, 0x4DC0), (0x4E00, 0xA000), (0xF900, 0xFB00))


class WordTable(NamedTuple):
    """What the sources say about each folded word."""

    words: list[str]
    counts: NDArray  # a row for each word and a column for each tag
    listed: list[str]  # its tag in the first word list, then a digit from 0 to 3 for its frequency; or ""
    hints: list[str]  # its tag in the second list, of any tag set; or ""


# Times and dates in digits, as they fold.
_CLOCKS = [hour + rest for hour in ("0", "00") for rest in (":00", ":00:00")]
_DATES = [mark.join(("0000", month, day)) for mark in "-/." for month in ("0", "00") for day in ("0", "00")]
_TIME_WORDS = [*_CLOCKS, *_DATES, "0000年", *(number + unit for number in ("0", "00") for unit in "月日时")]


@functools.cache
def folding() -> dict[int, int]:
    """Every fold, and all digits to 0: the tag of a number depends on its shape alone."""
    digits = dict.fromkeys(range(ord("1"), ord("9") + 1), ord("0"))
    supplement = range(SUPPLEMENT, SUPPLEMENT + CHARACTER_COUNT - BMP)
    folds = [(code, to) for code, to in fold_table(FOLDS).items() if code < BMP or code in supplement]
    return {code: digits.get(to, to) for code, to in folds if to < BMP} | digits


def _kind(char: str) -> int:
    # The frozen Unicode 3.2 tables are the same in every Python, so the built file is too.
    category = unicodedata.ucd_3_2_0.category(char)
    if char.isspace():
        return kernel.ENDS_SENTENCE if char in "\n\r\v\f\x85\u2028\u2029" else kernel.SPACE
    if char in _SENTENCE_ENDS:
        return kernel.PUNCTUATION | kernel.ENDS_SENTENCE
    if char in _NUMERALS:
        return kernel.NUMERAL
    if any(first <= ord(char) < end for first, end in _HAN_RANGES):
        return kernel.HAN
    if category[0] == "N":
        return kernel.DIGIT
    if category[0] == "L" and unicodedata.ucd_3_2_0.name(char, "").startswith("LATIN"):
        return kernel.LETTER
    return kernel.PUNCTUATION if category[0] == "P" or char == "~" else kernel.SYMBOL


@functools.cache
def character_table() -> NDArray:
    """For each character, its folded code and that one's kind."""
    folded = np.arange(CHARACTER_COUNT, dtype="<u4")
    folded[BMP:] = 0xD800 + np.arange(CHARACTER_COUNT - BMP)  # as the kernel does for other rare ones
    for code, to in folding().items():
        folded[code if code < BMP else code - SUPPLEMENT + BMP] = to
    kinds = np.array([_kind(chr(code)) for code in range(BMP)], "<u4")[folded]
    kinds[BMP:] = kernel.HAN
    return folded | kinds << 16


def _numbered(values: list[str]) -> tuple[list[str], NDArray]:
    """The distinct values, with the empty one first, and the place of each value among them."""
    numbers = {value: number for number, value in enumerate(sorted({"", *values}))}
    return list(numbers), np.fromiter(map(numbers.__getitem__, values), np.uint8, len(values))


def _ranked_tags(counts: NDArray) -> NDArray:
    """The first six bytes of the profiles of words that the corpus has."""
    totals = counts.sum(1, keepdims=True)
    tags = np.argsort(-counts, axis=1, kind="stable")[:, :CHOICES]
    ranked = np.take_along_axis(counts, tags, 1)
    tags = np.where(ranked >= totals * LEAST_SHARE, tags, tags[:, :1])
    is_rare = totals < RARE
    tags[:, 2:] = np.where(is_rare, tags[:, :1], tags[:, 2:])
    dominance = np.digitize(ranked[:, :1] / totals, (0.5, 0.6, 0.7, 0.8, 0.9, 0.95))
    return np.hstack([tags, np.where(is_rare, 8 + np.digitize(totals, (2, 4)), dominance), is_rare])


def _fixed(tag: int) -> list[int]:
    return [*[tag] * CHOICES, 0, False, 0, 0]


def word_tables(table: WordTable) -> dict[str, bytes]:
    """The table of characters, the hash table of the words, and the profiles that it points to."""
    unknown = [*[NO_TAG] * CHOICES, 0, True, 0, 0]
    fixed = [_fixed(TAGS.index(tag)) for tag in ("eng", "x", "m", "w", "x")]  # the last is beyond a sentence
    totals = table.counts.sum(1)
    rows = np.tile(np.array(unknown, np.uint8), (len(totals), 1))
    rows[totals > 0, :6] = _ranked_tags(table.counts[totals > 0])
    entries, listed = _numbered(table.listed)
    _, listed_tags = _numbered([entry[:-1] for entry in entries])
    bands = np.array([int(entry[-1:] or 0) for entry in entries], np.uint8)
    rows[:, 6] = (listed_tags % 64 | bands << 6)[listed] * (totals < RARE)
    rows[:, 7] = _numbered(table.hints)[1] * (totals < RARE)
    # Frequent words go first: they take one probe, and their profiles lie together.
    order = np.argsort(-totals, kind="stable")
    order = order[(rows[order] != unknown).any(1)]
    words = _TIME_WORDS + [table.words[index] for index in order.tolist()]
    rows = np.vstack([np.array([_fixed(TAGS.index("t"))] * len(_TIME_WORDS), np.uint8), rows[order]])
    _, firsts, numbers = np.unique(rows.view("<u8").ravel(), return_index=True, return_inverse=True)
    profiles = np.vstack([np.array([unknown, *fixed], np.uint8), rows[np.sort(firsts)]])
    if len(profiles) > 0xFFFF:
        raise ValueError("the words have too many different profiles")
    numbers = 1 + len(fixed) + np.argsort(np.argsort(firsts))[numbers]
    slots = np.zeros(1 << (len(words) * 3 // 2).bit_length(), "<u4")
    kernel.fill_dictionary(slots, character_table(), words, numbers.astype("<u2"))
    arrays = {"characters": character_table(), "dictionary": slots, "profiles": profiles}
    return {name: array.tobytes() for name, array in arrays.items()}

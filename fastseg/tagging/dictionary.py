"""The shipped tagger's tables of characters and words, laid out for fastseg/tagging/_dictionary.pyx."""

from __future__ import annotations

import functools
import struct
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.tagging import _dictionary as kernel

# A tag's place here is its number in the weights. The first are open to any rare word.
OPEN_TAGS = "n v vn a ad an b d i j l m nr ns nt nz q r s t z f o Ng Vg Ag"
TAGS = (*OPEN_TAGS.split(), *"c e h k p u vd w y Bg Dg Mg Rg Tg eng x".split())  # noqa: SIM905
RARE = 8  # a word seen less often may take any open tag, and its spelling counts
LEAST_SHARE = 0.005  # a frequent word never takes a tag that the corpus gives it more seldom

_OPEN = (1 << len(OPEN_TAGS.split())) - 1
# The word list decides these for a word that the corpus lacks. A newspaper teaches little about
# interjections, and this one splits the names of organizations that `cut` may keep whole.
_TRUSTED = ("e", "o", "y", "nt")
_NO_TAG = kernel.MAX_TAGS - 1
_PROFILE = struct.Struct("<Q7Bx")
_NUMERALS = "〇○零一二三四五六七八九十百千万亿两"
_HAN_RANGES = ((0x3005, 0x3008), (0x3400, 0x4DC0), (0x4E00, 0xA000), (0xF900, 0xFB00))


class Evidence(NamedTuple):
    """What the sources say about one word."""

    counts: tuple[tuple[str, int], ...] = ()  # tags in the corpus, the most frequent first
    listed: str = ""  # its tag in the word list
    listed_band: int = 0  # how frequent the word list says it is


# Clock times and dates in digits, as they fold. `cut` keeps them whole, and a newspaper spells them out.
_CLOCKS = [hour + rest for hour in ("0", "00") for rest in (":00", ":00:00")]
_DATES = [mark.join(("0000", month, day)) for mark in "-/." for month in ("0", "00") for day in ("0", "00")]
TIME_WORDS = dict.fromkeys(_CLOCKS + _DATES, Evidence((("t", RARE),)))


@functools.cache
def folding() -> dict[int, int]:
    """Every fold, and all digits to 0: the tag of a number depends on its shape alone."""
    digits = dict.fromkeys(range(ord("1"), ord("9") + 1), ord("0"))
    table = {code: digits.get(to, to) for code, to in fold_table(FOLDS).items() if max(code, to) < 0x10000}
    return table | digits


def _kind(char: str) -> int:
    # The frozen Unicode 3.2 tables are the same in every Python, so the built file is too.
    category = unicodedata.ucd_3_2_0.category(char)
    if char.isspace():
        return kernel.NEWLINE if char in "\n\r\v\f\x85\u2028\u2029" else kernel.SPACE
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
def character_tables() -> dict[str, bytes]:
    folded = np.arange(0x10000, dtype="<u2")
    folded[list(folding())] = list(folding().values())
    return {"folded": folded.tobytes(), "kinds": bytes(_kind(chr(code)) for code in range(0x10000))}


def band(value: float, limits: tuple[float, ...]) -> int:
    """How many of the limits `value` reaches."""
    return sum(value >= limit for limit in limits)


def _profile(evidence: Evidence, listed_number: int) -> bytes:
    total = sum(count for _, count in evidence.counts)
    tags = [TAGS.index(tag) for tag, count in evidence.counts if count >= total * LEAST_SHARE]
    top, second = [*tags, _NO_TAG, _NO_TAG][:2]
    candidates = sum(1 << tag for tag in tags) | (_OPEN if total < RARE else 0)
    if not total and evidence.listed in _TRUSTED:
        candidates = 1 << TAGS.index(evidence.listed)
    return _PROFILE.pack(
        candidates,
        top,
        second,
        band(evidence.counts[0][1] / total, (0.6, 0.75, 0.9, 0.97)) if total else 0,
        band(total, (1, 2, 4, RARE, 50)),
        listed_number,
        evidence.listed_band,
        total < RARE,
    )


def word_tables(words: Mapping[str, Evidence]) -> dict[str, bytes]:
    """The hash table of the folded `words`, and the profiles that it points to."""
    listed_tags = sorted({evidence.listed for evidence in words.values()} | {""})
    fixed = [TAGS.index(tag) for tag in ("eng", "x", "m", "w")]
    reserved = [
        _profile(Evidence(), 0),
        *(_PROFILE.pack(1 << tag, tag, _NO_TAG, 0, 0, 0, 0, False) for tag in fixed),
        _PROFILE.pack(1, _NO_TAG - 1, _NO_TAG, 0, 0, 0, 0, False),  # beyond the ends of a line
    ]
    totals = {evidence: sum(n for _, n in evidence.counts) for evidence in dict.fromkeys(words.values())}
    # Frequent words go first: they take one probe, and their profiles lie together.
    profiles: dict[bytes, int] = {}
    numbers = {}
    for evidence in sorted(totals, key=totals.__getitem__, reverse=True):
        profile = _profile(evidence, listed_tags.index(evidence.listed))
        numbers[evidence] = profiles.setdefault(profile, len(reserved) + len(profiles))
    order = sorted(words, key=lambda word: -totals[words[word]])
    table = np.zeros(2 << (len(order) * 4 // 3).bit_length(), "<u4")
    kernel.fill_dictionary(table, order, np.array([numbers[words[word]] for word in order], "<u4"))
    return {"dictionary": table.tobytes(), "profiles": b"".join([*reserved, *profiles])}

"""Find the words of a raw corpus that a segmenter's lexicon lacks. Private: use the `discover` command."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fastseg.entities import entities
from fastseg.errors import InputError
from fastseg.inner import Inner
from fastseg.models import units
from fastseg.models.features._keymap import span_keys
from fastseg.models.units import Array
from fastseg.training.unsupervised.substrings import substrings

if TYPE_CHECKING:
    from fastseg.segmenter import Segmenter

_NUMERIC = (units.NUMERAL, units.DATE)
_IN_WORDS = (units.HAN, units.HIRAGANA, units.KATAKANA, units.LETTER, units.MARK, *_NUMERIC)
_LONGEST_CHINESE_NAME = 4
_MOST_CHARACTERS = 2**32 - 1


class NewWord(NamedTuple):
    word: str
    frequency: int
    cohesion: float  # normalized pointwise mutual information at the weakest split, up to 1
    variety: int  # distinct neighbours, on the side that has fewer
    entropy: float  # of the neighbours in bits, on the side that has less
    segmenter: int  # the times that the segmenter made it one token

    @property
    def combined(self) -> float:
        agreement = min(self.segmenter / self.frequency, 1)
        return math.log2(self.frequency) * max(self.cohesion, 0) * math.sqrt(self.entropy) * (1 + agreement)


class Limits(NamedTuple):
    frequency: int  # the least
    length: int  # the most
    cohesion: float  # these two are the least for a string that the segmenter splits
    entropy: float
    phrases: bool  # whether such a string may hold a known word


def discover(
    texts: Iterable[str], segmenter: Segmenter, limits: Limits, rank: str, report: Callable[[str], None]
) -> list[NewWord]:
    """The new words of texts of whole lines, best first by the field or property `rank`."""
    text, tokens, misfits = _read(texts, segmenter)
    report(f"read {np.count_nonzero(text):,} characters")
    found = []
    for word, frequency, cohesion, variety, entropy in _candidates(text, limits):
        if word in segmenter.lexicon or _is_number(word) or 2 * misfits[word] > frequency:
            continue
        entry = NewWord(word, frequency, cohesion, variety, entropy, tokens[word.encode()])
        if 2 * entry.segmenter > entry.frequency or _stands_alone(entry, segmenter, limits):
            found.append(entry)
    return sorted(found, key=lambda entry: (-getattr(entry, rank), -entry.frequency, entry.word))


def _read(texts: Iterable[str], segmenter: Segmenter) -> tuple[Array, Counter[bytes], Counter[str]]:
    """The code points, with 0 for those that part words anyway, and the counts of tokens and of misfits."""
    in_words = np.isin(units.character_types(), _IN_WORDS)
    edge = np.zeros(1, np.uint32)
    pieces, size = [edge], 0
    tokens: Counter[bytes] = Counter()
    misfits: Counter[str] = Counter()
    for text in texts:
        codes = np.frombuffer(text.encode("utf-32-le"), np.uint32)
        pieces += [codes * in_words.take(codes, mode="clip"), edge]
        size += len(codes) + 1
        if size >= _MOST_CHARACTERS:
            raise InputError("the corpus has more than 4 billion characters: give a part of it")
        tokens.update(Inner(segmenter).cut_utf8(text.encode()).split())
        misfits.update(_misfits(text, segmenter))
    if not any(piece.any() for piece in pieces):
        raise InputError("the corpus has no text to find words in: give raw text in Chinese or a like script")
    return np.concatenate(pieces), tokens, misfits


def _misfits(text: str, segmenter: Segmenter) -> Iterator[str]:
    """Each person's name with a character less or more. As a user's word, that would break the name."""
    for name, start, end, kind in entities(segmenter, text):
        if kind == "person" and 1 < len(name) <= _LONGEST_CHINESE_NAME:
            yield from {name[:-1], name[1:], text[max(start - 1, 0) : end], text[start : end + 1]} - {name}


def _candidates(text: Array, limits: Limits) -> Iterator[tuple[str, int, float, int, float]]:
    """Each frequent string with more than one neighbour on each side, and its measures."""
    total = np.count_nonzero(text)
    counted: dict[int, tuple[Array, Array]] = {}  # by length: the sorted keys and their counts

    def surprise(starts: Array, length: int) -> Array:
        keys, counts = counted[length]  # a part of a frequent string is frequent too
        return np.log2(total / counts[keys.searchsorted(span_keys(text, starts, starts + length))])

    for length, keys, rows in substrings(text, limits.length, limits.frequency):
        order = np.argsort(keys)
        counted[length] = keys[order], rows["count"][order]
        variety = np.minimum(rows["left_variety"], rows["right_variety"])
        rows, variety = rows[variety > 1], variety[variety > 1]
        if length == 1 or not len(rows):
            continue
        starts, whole = rows["start"].astype(np.int64), np.log2(total / rows["count"])
        apart = [surprise(starts, at) + surprise(starts + at, length - at) for at in range(1, length)]
        cohesion = np.min(apart, axis=0) / whole - 1
        entropy = np.minimum(rows["left_entropy"], rows["right_entropy"])
        spelled = text[starts[:, None] + np.arange(length)].view(f"U{length}").ravel()
        columns = (spelled, rows["count"], cohesion, variety, entropy)
        yield from zip(*(column.tolist() for column in columns), strict=True)


def _is_number(word: str) -> bool:
    types = units.character_types()
    return all(types[ord(character)] in _NUMERIC for character in word)


def _stands_alone(entry: NewWord, segmenter: Segmenter, limits: Limits) -> bool:
    """Whether the counts alone vouch for a string that the segmenter mostly splits."""
    if entry.cohesion < limits.cohesion or entry.entropy < limits.entropy:
        return False
    return limits.phrases or not any(
        len(part) > 1 and part in segmenter.lexicon for part in segmenter.cut(entry.word)
    )

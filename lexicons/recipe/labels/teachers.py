"""The teachers. Each gives, for every character of a text, the chance in 255ths that a word starts there."""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.labels.lac import LacSegmenter, LacTagger

CERTAIN = 255
_WORD_TAGS = "n f s t nr ns nt nw nz v vd vn a ad an d m q r p c u xc w"
LAC_TAGS = ("", *_WORD_TAGS.split(), "PER", "LOC", "ORG", "TIME")
PERSON = LAC_TAGS.index("PER") + 1
# A sentence, or some clauses of a long one. Short pieces make for full batches.
_PIECE = re.compile(r"[^\n。！？]{0,70}[。！？]+[”」』]?|[^\n]{1,70}$|[^\n]{1,70}[，；,、 ]|[^\n]+", re.M)


def pieces(text: str) -> tuple[list[int], list[str]]:
    matches = list(_PIECE.finditer(text))
    return [match.start() for match in matches], [match[0] for match in matches]


def _starts_of(text: str, cut: Callable[[str], Iterable[str]]) -> NDArray:
    starts = bytearray([CERTAIN]) * len(text)
    for position, piece in zip(*pieces(text), strict=True):
        for word in cut(piece):
            position = text.index(word, position) + len(word)
            starts[position - len(word) + 1 : position] = bytes(len(word) - 1)
    return np.frombuffer(starts, np.uint8)


_lac_segmenter, _lac_tagger = functools.cache(LacSegmenter), functools.cache(LacTagger)


@functools.cache
def _wapic() -> Callable[[str], list[str]]:
    import wapic

    return wapic.Segmenter().segment


def wapic_starts(text: str) -> NDArray:
    return _starts_of(text, _wapic())


def lac_seg_starts(text: str) -> NDArray:
    starts, (positions, parts) = np.full(len(text), CERTAIN, np.uint8), pieces(text)
    for position, chances in zip(positions, _lac_segmenter().start_chances(parts), strict=True):
        starts[position + 1 : position + len(chances)] = np.rint(chances[1:] * CERTAIN)
    return starts


def lac_tags(text: str) -> NDArray:
    """Unlike the others: 0 inside a word, and at its start 1 plus the place of its tag in LAC_TAGS."""
    tags, (positions, parts) = bytearray([1]) * len(text), pieces(text)
    numbers = {tag: number for number, tag in enumerate(LAC_TAGS, 1)}
    for position, tagged in zip(positions, _lac_tagger().tag(parts), strict=True):
        for word, tag in tagged:
            tags[position : position + len(word)] = bytes([numbers[tag]]).ljust(len(word), b"\0")
            position += len(word)
    return np.frombuffer(tags, np.uint8)


def cached(teacher: Callable[[str], NDArray], text: str, cache: Path) -> NDArray:
    """What a teacher says of a text. It is asked once, so a stopped run goes on where it was."""
    path = cache / teacher.__name__ / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.npy"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.save(path.with_suffix(".part.npy"), teacher(text))
        path.with_suffix(".part.npy").replace(path)
    return np.load(path)

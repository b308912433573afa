"""Inverse document frequencies: the shipped counts, and a user's `word weight` file."""

from __future__ import annotations

import functools
import gzip
import math
import os
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from fastseg.errors import InputError
from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.lexicon.shipped import DATA_FOLDER

Path = str | os.PathLike[str]
COUNTS_PATH = os.path.join(DATA_FOLDER, "keyword-counts.txt.gz")
_FUNCTION_WORDS = "-"  # in place of a count


class Idf(NamedTuple):
    weights: dict[str, float]
    unknown: float  # the weight of a word that is not listed
    folded: bool


class Counts(NamedTuple):
    """The words are folded, and parted by spaces."""

    bands: list[tuple[float, str]]  # a weight, and the words that have it
    unknown: float
    function_words: str


def folded(word: str) -> str:
    """The spelling that the shipped counts use, so that both scripts share them."""
    return word.translate(_folds())


@functools.cache
def _folds() -> dict[int, int]:
    return fold_table(FOLDS)


def write_counts(
    path: Path, documents: int, counts: Mapping[str, int], function_words: Iterable[str] = ()
) -> None:
    """The number of documents, then a line for each count: the count and the words that have it."""
    from fastseg.files.atomic import replacing

    by_count = defaultdict(list)
    for word in sorted(counts):
        by_count[counts[word]].append(word)
    lines = [str(documents), *(f"{count} {' '.join(by_count[count])}" for count in sorted(by_count))]
    lines.append(" ".join([_FUNCTION_WORDS, *sorted(function_words)]))
    with replacing(path) as stream:
        stream.write(gzip.compress("\n".join(lines).encode(), mtime=0))


def read_bands(path: Path = COUNTS_PATH) -> Counts:
    with gzip.open(path, "rb") as stream:
        documents, *lines = stream.read().decode().split("\n")
    rows = {count: words for count, _, words in (line.partition(" ") for line in lines)}
    function_words = rows.pop(_FUNCTION_WORDS, "")
    bands = [(math.log(int(documents) / int(count)), words) for count, words in rows.items()]
    # A word that was left out is rarer than any that was kept.
    return Counts(bands, math.log(int(documents) / max(int(next(iter(rows))) - 1, 0.5)), function_words)


@functools.cache
def read_counts(path: Path = COUNTS_PATH) -> Idf:
    bands, unknown, _ = read_bands(path)
    return Idf({word: weight for weight, words in bands for word in words.split()}, unknown, folded=True)


def parse_weights(lines: Iterable[str], name: str) -> Idf:
    """Lines of `word weight`. A word that they lack gets the median."""
    weights = {}
    for number, line in enumerate(lines, 1):
        if line := line.strip():
            try:
                word, field = line.rsplit(None, 1)
                weights[word] = weight = float(field)
            except ValueError:
                weight = math.nan
            if not math.isfinite(weight):
                raise InputError(f"{name}: line {number}: expected `word weight`: {line[:60]!r}")
    if not weights:
        raise InputError(f"{name}: it holds no `word weight` lines")
    return Idf(weights, sorted(weights.values())[len(weights) // 2], folded=False)

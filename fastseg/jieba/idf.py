"""Inverse document frequencies: the shipped counts, and a user's `word weight` file."""

from __future__ import annotations

import functools
import gzip
import math
import os
import statistics
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from fastseg.io.atomic import replacing
from fastseg.jieba.files import BadFile, Path, lines_of
from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.lexicon.shipped import DATA_FOLDER

COUNTS_PATH = os.path.join(DATA_FOLDER, "keyword-counts.txt.gz")


class Idf(NamedTuple):
    weights: dict[str, float]
    unknown: float  # the weight of a word that is not listed
    folded: bool


def folded(word: str) -> str:
    """The spelling that the shipped counts use, so that both scripts share them."""
    return word.translate(_folds())


@functools.cache
def _folds() -> dict[int, int]:
    return fold_table(FOLDS)


def write_counts(path: Path, documents: int, counts: Mapping[str, int]) -> None:
    """The number of documents, then a line for each count: the count and the words that have it."""
    by_count = defaultdict(list)
    for word in sorted(counts):
        by_count[counts[word]].append(word)
    lines = [str(documents), *(f"{count} {' '.join(by_count[count])}" for count in sorted(by_count))]
    with replacing(path) as stream:
        stream.write(gzip.compress("\n".join(lines).encode(), mtime=0))


@functools.cache
def read_counts(path: Path = COUNTS_PATH) -> Idf:
    with gzip.open(path, "rt", encoding="utf-8", newline="\n") as stream:
        (documents,), *rows = map(str.split, stream)
    weights = {word: math.log(int(documents) / int(row[0])) for row in rows for word in row[1:]}
    # A word that was left out is rarer than any that was kept.
    return Idf(weights, math.log(int(documents) / max(int(rows[0][0]) - 1, 0.5)), folded=True)


def read_weights(path: Path) -> Idf:
    weights = {}
    for number, line in enumerate(lines_of(path), 1):
        if line := line.strip():
            try:
                word, field = line.rsplit(None, 1)
                weights[word] = weight = float(field)
            except ValueError:
                weight = math.nan
            if not math.isfinite(weight):
                raise BadFile(f"{os.fspath(path)}: line {number}: expected `word weight`: {line[:60]!r}")
    if not weights:
        raise BadFile(f"{os.fspath(path)}: it holds no `word weight` lines")
    return Idf(weights, statistics.median_high(weights.values()), folded=False)

"""How complete search mode is, against jieba's: python -m benchmarks.search

A miss is a gold word of two Han characters or more that is not a search token at its place.
"""

from __future__ import annotations

import argparse
import itertools
import logging
import re
from collections.abc import Callable, Iterable
from pathlib import Path

import jieba

from benchmarks import datasets
from benchmarks.timing import print_header, print_row
from fastseg import Segmenter

HAN_WORD = re.compile("[\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]{2,}")
Search = Callable[[str], Iterable[tuple[int, int]]]


def score(search: Search, sentences: list[list[str]]) -> tuple[int, int, int]:
    """The gold words that count, those of them that were missed, and the search tokens."""
    words = misses = tokens = 0
    for sentence in sentences:
        spans = itertools.pairwise(itertools.accumulate(map(len, sentence), initial=0))
        gold = {span for span, word in zip(spans, sentence, strict=True) if HAN_WORD.fullmatch(word)}
        found = list(search("".join(sentence)))
        words, misses, tokens = words + len(gold), misses + len(gold.difference(found)), tokens + len(found)
    return words, misses, tokens


def print_scores(name: str, theirs: tuple[int, ...], ours: tuple[int, ...]) -> None:
    (words, their_misses, their_tokens), (_, misses, tokens) = theirs, ours
    shares = (f"{count / words:.2%}" for count in (their_misses, misses))
    print_row(name, f"{words:,}", *shares, f"{misses / their_misses:.1%}", f"{tokens / their_tokens:.2f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--lexicon", type=Path, help="default: the shipped one")
    parser.add_argument("--dev", action="store_true", help="score GSDSimp's dev split, to choose settings")
    args = parser.parse_args()
    jieba.setLogLevel(logging.ERROR)
    segmenter = Segmenter(args.lexicon)
    searches: list[Search] = [
        lambda text: (token[1:3] for token in jieba.tokenize(text, mode="search")),
        lambda text: (token[1:3] for token in segmenter.tokenize_for_search(text)),
    ]
    if args.dev:
        sets = {"gsd dev": [sentence.words for sentence in datasets.gsd(args.data, "dev")]}
    else:
        sets = {name: datasets.gold(args.data, name) for name in datasets.GOLD_SETS}
    print_header("set", "words", "jieba misses", "fastseg misses", "misses, of jieba's", "tokens, of jieba's")
    rows = {name: [score(search, sentences) for search in searches] for name, sentences in sets.items()}
    for name, row in rows.items():
        print_scores(name, *row)
    for name, left_out in ("all", ()), ("those in Simplified script", datasets.TRADITIONAL_SETS):
        kept = [row for key, row in rows.items() if key not in left_out]
        print_scores(name, *(tuple(map(sum, zip(*side, strict=True))) for side in zip(*kept, strict=True)))


if __name__ == "__main__":
    main()

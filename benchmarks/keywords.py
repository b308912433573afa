"""Score keywords against their authors': python -m benchmarks.keywords [FILE]

A line of the file is a text, a tab, and its keywords with | between them.
"""

from __future__ import annotations

import argparse
import functools
import logging
from collections.abc import Callable
from pathlib import Path

import jieba.analyse

from benchmarks.datasets import DEFAULT_DATA
from benchmarks.timing import print_header, print_row
from fastseg import Segmenter
from fastseg.analysis.keywords import METHODS

TOP = 5


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, nargs="?", default=DEFAULT_DATA / "analysis" / "keywords.tsv")
    rows = [line.split("\t") for line in parser.parse_args().file.read_text("utf-8").split("\n") if line]
    gold = [set(keywords.split("|")) for _, keywords in rows]
    jieba.setLogLevel(logging.ERROR)
    segmenter = Segmenter()

    def ours(method: str, text: str, top: int) -> list[str]:
        return [word for word, _ in segmenter.keywords(text, top, method=method)]

    methods: dict[str, Callable[[str, int], list[str]]] = {
        **{f"`{method}`": functools.partial(ours, method) for method in METHODS},
        "`jieba.analyse.extract_tags`": jieba.analyse.extract_tags,
        "`jieba.analyse.textrank`": jieba.analyse.textrank,
    }
    print_header(f"the best {TOP}, by exact match", "precision", "recall", "F1")
    for name, extract in methods.items():
        found = [set(extract(text, TOP)) for text, _ in rows]
        hits = 100 * sum(map(len, map(set.intersection, found, gold)))
        given, wanted = sum(map(len, found)), sum(map(len, gold))
        print_row(name, *(f"{hits / total:.1f}" for total in (given, wanted, (given + wanted) / 2)))


if __name__ == "__main__":
    main()

"""Remake the counts that weigh keywords: python -m lexicons.keyword_counts [FOLDER OF TEXT]"""

from __future__ import annotations

import argparse
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import fastseg
from benchmarks.datasets import DEFAULT_DATA, raw_lines
from fastseg.jieba.idf import COUNTS_PATH, folded, write_counts

LEAST_COUNT = 3


def document_counts(lines: Iterable[str]) -> dict[str, int]:
    """In how many lines each word stands. Only words that can be keywords and are not rare are kept."""
    counts: Counter[str] = Counter()
    for line in lines:
        counts.update({folded(word) for word in fastseg.cut(line) if len(word) > 1})
    return {word: count for word, count in counts.items() if count >= LEAST_COUNT and word.split() == [word]}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=DEFAULT_DATA / "raw")
    lines = raw_lines(parser.parse_args().folder)
    counts = document_counts(lines)
    write_counts(COUNTS_PATH, len(lines), counts)
    print(f"{len(counts)} words from {len(lines)} lines")


if __name__ == "__main__":
    main()

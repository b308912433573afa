"""Time counts, keywords and sentences: python -m benchmarks.jobs [FOLDER OF TEXT]"""

from __future__ import annotations

import argparse
import itertools
import logging
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import jieba.analyse
import rjieba

from benchmarks import datasets
from benchmarks.timing import (
    FASTSEG,
    Work,
    each,
    medians,
    peak_megabytes,
    print_header,
    print_row,
    write_copies,
)
from fastseg import Segmenter

COPIES = 8
KEYWORD_CHARACTERS = 400_000  # jieba takes seconds for so many
HARD_TEXTS = (
    "。",
    "好。",
    "“",
    "（好",
    "……好",
    "a.",
    ". ",
    "http://",
    "www.a/好",
    '"',
    " ",
    "\n",
    "？”",
    "好．",
)


class Bench(NamedTuple):
    lines: list[str]
    file: Path
    runs: int
    clock: Callable[[], float]

    def compare(self, against: str, peer: Work, ours: dict[str, Work]) -> None:
        theirs, *times = medians([peer, *ours.values()], self.runs, self.clock)
        for name, seconds in zip(ours, times, strict=True):
            print_row(name, f"{seconds:.3f} s", against, f"{theirs:.3f} s", f"{theirs / seconds:.1f}x")


def count(bench: Bench) -> None:
    lines, segmenter = bench.lines * COPIES, Segmenter()
    ours = {
        "`count`, one thread": lambda: segmenter.count(lines, threads=1),
        "`count`, every core": lambda: segmenter.count(lines),
    }
    bench.compare(
        "`Counter` over `rjieba.cut`",
        lambda: Counter(itertools.chain.from_iterable(map(rjieba.cut, lines))),
        ours,
    )


def keywords(bench: Bench) -> None:
    jieba.setLogLevel(logging.ERROR)
    segmenter = Segmenter()
    step = max(sum(map(len, bench.lines)) // KEYWORD_CHARACTERS, 1)
    documents = ["\n".join(bench.lines[at : at + 30]) for at in range(0, len(bench.lines), 30 * step)]
    segmenter.keywords("开始"), jieba.analyse.extract_tags("开始")
    for name, texts in ("lines", bench.lines[::step]), ("documents of 30 lines", documents):
        peer = each(lambda text: jieba.analyse.extract_tags(text, 10), texts)
        bench.compare(
            "`jieba.analyse.extract_tags`", peer, {f"`keywords`, {name}": each(segmenter.keywords, texts)}
        )
    ranked = {
        "`keywords`, TextRank": each(
            lambda text: segmenter.keywords(text, method="textrank"), documents[::10]
        )
    }
    bench.compare("`jieba.analyse.textrank`", each(jieba.analyse.textrank, documents[::10]), ranked)


def memory(bench: Bench) -> None:
    print_header("copies of the text", "peak memory of `fastseg count`")
    for copies in 1, COPIES:
        path = write_copies(bench.file, bench.lines, copies)
        print_row(copies, f"{peak_megabytes(*FASTSEG, 'count', path):.0f} MB")


def sentences(bench: Bench) -> None:
    split = Segmenter().sentences
    print_header("`sentences` on", "ns a character", "time for ten times the text")
    for unit in ("\n".join(bench.lines)[:20_000], *HARD_TEXTS):
        short = (unit * 20_000)[:20_000]
        small, large = medians(
            [each(split, [short] * 10), each(split, [short * 10])], bench.runs, bench.clock
        )
        name = "the text" if len(unit) > 99 else f"`{unit!r}` repeated"
        print_row(name, f"{large / 200_000 * 1e9:.0f}", f"{10 * large / small:.1f}x")


PARTS = {"count": count, "keywords": keywords, "memory": memory, "sentences": sentences}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=datasets.DEFAULT_DATA / "timing")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument(
        "--cpu-time", action="store_true", help="for a busy machine; threads then gain nothing"
    )
    args = parser.parse_args()
    print_header("work", "fastseg", "against", "peer", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        clock = time.process_time if args.cpu_time else time.perf_counter
        bench = Bench(datasets.raw_lines(args.folder), Path(scratch, "text.txt"), args.runs, clock)
        for name in args.only:
            PARTS[name](bench)


if __name__ == "__main__":
    main()

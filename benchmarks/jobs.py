"""Time counts, keywords and sentences: python -m benchmarks.jobs [TEXT]"""

from __future__ import annotations

import argparse
import itertools
import logging
import sys
import tempfile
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
    process,
    processor_seconds,
    wall_seconds,
    write_copies,
)
from fastseg import Segmenter

COPIES = 8
REPORTS = 20
COUNT_SCRIPT = """
import collections, sys, rjieba
for path in sys.argv[1:]:
    counts = collections.Counter()
    for line in open(path, encoding="utf-8"):
        counts.update(rjieba.cut(line))
    sys.stdout.writelines(f"{path}\\t{word}\\t{count}\\n" for word, count in counts.most_common())
"""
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


def count_by_file(bench: Bench) -> None:
    """Whole processes, on one thread, with every row written."""
    for name, parts in (
        (f"{COPIES} files that each hold the text", [bench.lines] * COPIES),
        (f"the text dealt into {REPORTS} files", [bench.lines[at::REPORTS] for at in range(REPORTS)]),
    ):
        files = [write_copies(bench.file.with_stem(f"{at}"), lines, 1) for at, lines in enumerate(parts)]
        command = (*FASTSEG, "count", *map(str, files), "--by", "file", "--punctuation", "--threads", "1")
        ours = {
            f"`count --by file`, {name}": process(*command, "--encoding", "utf-8"),
            "the same, when it must detect the encoding": process(*command),
        }
        peer = process(sys.executable, "-c", COUNT_SCRIPT, *files)
        bench.compare("a `Counter` over `rjieba.cut`", peer, ours)


def keywords(bench: Bench) -> None:
    jieba.setLogLevel(logging.ERROR)
    segmenter = Segmenter()
    step = max(sum(map(len, bench.lines)) // KEYWORD_CHARACTERS, 1)
    documents = ["\n".join(bench.lines[at : at + 30]) for at in range(0, len(bench.lines), 30 * step)]
    segmenter.keywords("开始"), jieba.analyse.extract_tags("开始")
    for name, texts in ("lines", bench.lines[::step]), ("documents of 30 lines", documents):
        peer = each(lambda text: jieba.analyse.extract_tags(text, 10), texts)
        by_tfidf = each(lambda text: segmenter.keywords(text, method="tfidf"), texts)
        ours = {f"`keywords`, {name}": each(segmenter.keywords, texts), "the same by `tfidf`": by_tfidf}
        bench.compare("`jieba.analyse.extract_tags`", peer, ours)
    ranked = {
        "`keywords`, TextRank": each(
            lambda text: segmenter.keywords(text, method="textrank"), documents[::10]
        )
    }
    bench.compare("`jieba.analyse.textrank`", each(jieba.analyse.textrank, documents[::10]), ranked)


def memory(bench: Bench) -> None:
    commands = ["count"], ["count", "--by", "file"], ["keywords"], ["keywords", "--method", "textrank"]
    print_header("peak memory of", "two files of the text", f"of {COPIES} copies each")
    files = {
        copies: [write_copies(bench.file.with_stem(f"{name}{copies}"), bench.lines, copies) for name in "ab"]
        for copies in (1, COPIES)
    }
    for command in commands:
        peaks = (peak_megabytes(*FASTSEG, *command, *paths) for paths in files.values())
        print_row(f"`{' '.join(command)}`", *(f"{peak:.0f} MB" for peak in peaks))


def sentences(bench: Bench) -> None:
    ours = {"`sentences`": each(Segmenter().sentences, bench.lines)}
    bench.compare("`rjieba.cut`", each(rjieba.cut, bench.lines), ours)


def hard_sentences(bench: Bench) -> None:
    split = Segmenter().sentences
    print_header("`sentences` on", "ns a character", "time for ten times the text")
    for unit in ("\n".join(bench.lines)[:20_000], *HARD_TEXTS):
        short = (unit * 20_000)[:20_000]
        small, large = medians(
            [each(split, [short] * 10), each(split, [short * 10])], bench.runs, bench.clock
        )
        name = "the text" if len(unit) > 99 else f"`{unit!r}` repeated"
        print_row(name, f"{large / 200_000 * 1e9:.0f}", f"{10 * large / small:.1f}x")


PARTS = {
    "count": count,
    "groups": count_by_file,
    "keywords": keywords,
    "sentences": sentences,
    "memory": memory,
    "hard-sentences": hard_sentences,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="?", default=datasets.TIMING_TEXT)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument(
        "--cpu-time", action="store_true", help="for a busy machine; threads then gain nothing"
    )
    args = parser.parse_args()
    print_header("work", "fastseg", "against", "peer", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        clock = processor_seconds if args.cpu_time else wall_seconds
        lines = [line for line in args.text.read_text(encoding="utf-8").split("\n") if line]
        bench = Bench(lines, Path(scratch, "text.txt"), args.runs, clock)
        for name in args.only:
            PARTS[name](bench)


if __name__ == "__main__":
    main()

"""fastseg's speed against its peers, on any folder of UTF-8 .txt files: python -m benchmarks.speed FOLDER"""

from __future__ import annotations

import argparse
import logging
import random
import statistics
import sys
import tempfile
from collections import deque
from pathlib import Path
from typing import Any, NamedTuple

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
    write_copies,
)
from fastseg import Segmenter

RJIEBA_SCRIPT = """
import sys, rjieba
sys.stdout.reconfigure(encoding="utf-8")
for line in open(sys.argv[1], encoding="utf-8"):
    sys.stdout.write(" ".join(rjieba.cut(line)))
"""
JIEBA_FIRST_LOAD = """
import jieba, tempfile
jieba.setLogLevel(60)
with tempfile.TemporaryDirectory() as jieba.dt.tmp_dir:
    jieba.initialize()
"""
COPY_SCRIPT = "import sys; sys.stdout.buffer.write(open(sys.argv[1], 'rb').read())"
SENTENCE = "他们明天去北京大学参加会议"
LARGE_BYTES = 200_000_000


class Bench(NamedTuple):
    lines: list[str]
    file: Path
    runs: int

    def compare(self, peer_name: str, peer: Work, ours: dict[str, Work], runs: int | None = None) -> None:
        theirs, *times = medians([peer, *ours.values()], runs or self.runs)
        for name, seconds in zip(ours, times, strict=True):
            print_row(name, f"{seconds:.3f} s", peer_name, f"{theirs:.3f} s", f"{theirs / seconds:.2f}x")


def cut(bench: Bench) -> None:
    methods = {"`cut`": Segmenter(), "`cut`, viterbi": Segmenter(method="viterbi")}
    ours = {name: each(segmenter.cut, bench.lines) for name, segmenter in methods.items()}
    bench.compare("`rjieba.cut`", each(rjieba.cut, bench.lines), ours)


def queries(bench: Bench) -> None:
    generator, texts = random.Random(1), []
    for line in bench.lines:
        while len(line) >= 5:
            length = generator.randint(5, 15)
            texts.append(line[:length])
            line = line[length:]
    ours = {"`cut`, queries of 5 to 15 characters": each(Segmenter().cut, texts)}
    bench.compare("`rjieba.cut`", each(rjieba.cut, texts), ours)


def bulk(bench: Bench) -> None:
    ours = {
        f"`bulk {options}--threads 1`": process(
            *FASTSEG, "bulk", bench.file, *options.split(), "--threads", "1"
        )
        for options in ("", "--method viterbi ", "--method fmm ")
    }
    bench.compare("rjieba script", process(sys.executable, "-c", RJIEBA_SCRIPT, bench.file), ours)


def threads(bench: Bench) -> None:
    import pyarrow as pa

    from fastseg.integrations import arrow

    copies = -(-LARGE_BYTES // bench.file.stat().st_size)
    large = write_copies(bench.file.with_name("large.txt"), bench.lines, copies)
    for options in ("", "--method viterbi "):
        one, two = (process(*FASTSEG, "bulk", large, *options.split(), "--threads", count) for count in "12")
        bench.compare(
            "1 thread", one, {f"`bulk {options}--threads 2`, {large.stat().st_size / 1e6:.0f} MB": two}
        )
    column = pa.array(bench.lines * copies)
    ours = {"Arrow kernel, 2 threads": lambda: arrow.cut(column, threads=2)}
    bench.compare("1 thread", lambda: arrow.cut(column, threads=1), dict(ours))


def spacy_pipe(bench: Bench) -> None:
    import jieba
    import spacy

    def pipe(nlp: Any) -> Work:
        return lambda: deque(nlp.pipe(bench.lines), 0)

    jieba.setLogLevel(logging.ERROR)
    jieba.initialize()
    theirs, ours = (
        pipe(spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}}))
        for tokenizer in ({"segmenter": "jieba"}, {"@tokenizers": "fastseg.Tokenizer.v1"})
    )
    bench.compare("spaCy with jieba", theirs, {"`nlp.pipe`, vocabulary cold": ours}, 1)
    bench.compare("spaCy with jieba", theirs, {"`nlp.pipe`, vocabulary warm": ours}, min(bench.runs, 3))


def start(bench: Bench) -> None:
    theirs, ours = (
        (sys.executable, "-c", f"import {name}; {name}.cut({SENTENCE!a})") for name in ("rjieba", "fastseg")
    )
    bench.compare(
        "rjieba", process(*theirs), {"start, import, cut one sentence": process(*ours)}, 5 * bench.runs
    )
    peer, peak = (statistics.median(peak_megabytes(*command) for _ in range(3)) for command in (theirs, ours))
    print_row(
        "peak memory of that process", f"{peak:.0f} MB", "rjieba", f"{peer:.0f} MB", f"{peer / peak:.2f}x"
    )


def compile_words(bench: Bench) -> None:
    words = datasets.package_file("jieba", "dict.txt")
    ours = {
        "`compile` of jieba's 349,000 words": process(
            *FASTSEG, "compile", words, "-o", bench.file.with_suffix(".fsl")
        )
    }
    bench.compare("jieba's first load", process(sys.executable, "-c", JIEBA_FIRST_LOAD), ours)


def user_words(bench: Bench) -> None:
    """The words are real domain terms where the data has them, and otherwise jieba's rarest."""
    lists = sorted((datasets.DEFAULT_DATA / "words").glob("thuocl-*.txt"))
    words = {line.split("\t")[0] for path in lists for line in path.read_text(encoding="utf-8").splitlines()}
    if len(words) < 100_000:
        listed = datasets.jieba_words()
        words = {word for word, count in zip(listed.words, listed.counts, strict=True) if (count or 0) <= 3}
    path = write_copies(bench.file.with_name("user.txt"), random.Random(1).sample(sorted(words), 100_000), 1)
    (seconds,) = medians([lambda: Segmenter().load_user_dict(path)], bench.runs)
    print_row("load 100,000 user words", f"{seconds:.3f} s", "", "", "")
    segmenter = Segmenter()
    segmenter.load_user_dict(path)
    ours = {"`cut` with them": each(segmenter.cut, bench.lines)}
    bench.compare("without", each(Segmenter().cut, bench.lines), ours)


def limits(bench: Bench) -> None:
    """Work that no segmenter can avoid: making the strings, the Doc or the file."""
    import spacy

    import fastseg_spacy

    segmenter, nlp = Segmenter(), fastseg_spacy.blank()
    cuts = segmenter.cut_batch(bench.lines)
    spaced = [" ".join(words) for words in cuts]
    bench.compare("`str.split`", each(str.split, spaced), {"`cut`": each(segmenter.cut, bench.lines)})
    deque(nlp.pipe(bench.lines), 0)
    bench.compare(
        "`Doc(words=...)`",
        lambda: deque((spacy.tokens.Doc(nlp.vocab, words=words) for words in cuts), 0),
        {"`nlp.pipe`": lambda: deque(nlp.pipe(bench.lines), 0)},
    )
    ours = {"`bulk --threads 1`": process(*FASTSEG, "bulk", bench.file, "--threads", "1")}
    bench.compare("Python copying the file", process(sys.executable, "-c", COPY_SCRIPT, bench.file), ours)


PARTS = {
    part.__name__: part
    for part in (start, compile_words, bulk, cut, queries, user_words, threads, spacy_pipe, limits)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=datasets.DEFAULT_DATA / "raw")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    lines = datasets.raw_lines(args.folder)
    print(f"{sum(map(len, lines)):,} characters in {len(lines):,} lines")
    print_header("work", "fastseg", "against", "peer", "ratio")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(lines, write_copies(Path(scratch, "text.txt"), lines, 1), args.runs)
        for name in args.only:
            PARTS[name](bench)


if __name__ == "__main__":
    main()

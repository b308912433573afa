"""Every speed that the docs state, against the peers, in one table: python -m benchmarks.speed [TEXT]

Times are medians of runs in which fastseg and the peer take turns. A row that begins with "bound" does only
what no segmenter can avoid for that kind of result.
"""

from __future__ import annotations

import argparse
import functools
import json
import logging
import platform
import random
import statistics
import sys
import tempfile
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import rjieba

from benchmarks import datasets, timing
from benchmarks.timing import (
    FASTSEG,
    Work,
    each,
    peak_megabytes,
    print_header,
    print_row,
    process,
    write_copies,
)
from fastseg import Segmenter
from fastseg.files.parallel import available_cores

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
COPY_SCRIPT = "import shutil, sys; shutil.copyfileobj(open(sys.argv[1], 'rb'), sys.stdout.buffer)"
CUT_SCRIPT = "import sys, {0}\nfor line in open(sys.argv[1], encoding='utf-8'): {0}.cut(line)"
SENTENCE = "他们明天去北京大学参加会议"
RARE_PATTERN = r"#\w+#"
COPIES = 8
USER_WORDS = 100_000
BULK_OPTIONS = (
    *("", "--search", "--terms", "--tags", "--format jsonl", "--format conllu", "--field text"),
    *("--method viterbi", "--method fmm"),
)


class Row(NamedTuple):
    """The two functions prepare the work, so a row that is not chosen costs nothing."""

    name: str
    make: Callable[[], Work]
    against: str
    make_peer: Callable[[], Work]
    repeats: float = 1  # times the usual number of runs
    is_memory: bool = False  # then the work gives megabytes


class Material:
    """What the rows work on, each made when it is first needed."""

    def __init__(self, lines: list[str], folder: Path, copies: int) -> None:
        self.lines, self.folder, self.copies = lines, folder, copies

    def on_lines(self, function: Callable[[str], object]) -> Work:
        function(SENTENCE)  # whatever loads on first use
        return each(function, self.lines)

    @functools.cached_property
    def small_file(self) -> Path:
        return write_copies(self.folder / "once.txt", self.lines, 1)

    @functools.cached_property
    def large_file(self) -> Path:
        return write_copies(self.folder / "copies.txt", self.lines, self.copies)

    @functools.cached_property
    def records_file(self) -> Path:
        rows = [json.dumps({"id": n, "text": line}, ensure_ascii=False) for n, line in enumerate(self.lines)]
        return write_copies(self.folder / "copies.jsonl", rows, self.copies)

    @functools.cached_property
    def queries(self) -> list[str]:
        generator, texts = random.Random(1), []
        for line in self.lines:
            while len(line) >= 5:
                length = generator.randint(5, 15)
                texts.append(line[:length])
                line = line[length:]
        return texts

    @functools.cached_property
    def user_dict(self) -> Path:
        """Real domain terms where the data has them, and otherwise jieba's rarest words."""
        lists = sorted((datasets.DEFAULT_DATA / "words").glob("thuocl-*.txt"))
        words = {
            row.split("\t")[0] for path in lists for row in path.read_text(encoding="utf-8").splitlines()
        }
        if len(words) < USER_WORDS:
            listed = datasets.jieba_words()
            words = {
                word for word, count in zip(listed.words, listed.counts, strict=True) if (count or 0) <= 3
            }
        return write_copies(self.folder / "user.txt", random.Random(1).sample(sorted(words), USER_WORDS), 1)

    def with_user_words(self) -> Segmenter:
        segmenter = Segmenter()
        segmenter.load_user_dict(self.user_dict)
        return segmenter

    def adapted(self) -> Segmenter:
        """Taught 10,000 words of GSDSimp's training split."""
        import fastseg

        sentences = [sentence.words for sentence in datasets.gsd(datasets.DEFAULT_DATA, "train")[:400]]
        fastseg.adapt(sentences, self.folder / "adapted.fsl")
        return Segmenter(self.folder / "adapted.fsl")

    def splitting(self) -> Work:
        return each(str.split, [" ".join(words) for words in Segmenter().cut_batch(self.lines)])

    def zipping(self) -> Work:
        """Tuples of four fields that are ready."""
        tokenize = Segmenter().tokenize
        fields = [list(zip(*tokenize(line), strict=True)) for line in self.lines]
        return each(lambda columns: list(zip(*columns)), fields)  # noqa: B905

    def pipe(self, tokenizer: dict[str, str]) -> Work:
        import jieba
        import spacy

        jieba.setLogLevel(logging.ERROR)
        nlp = spacy.blank("zh", config={"nlp": {"tokenizer": tokenizer}})
        deque(nlp.pipe(self.lines), 0)
        return lambda: deque(nlp.pipe(self.lines), 0)

    def making_docs(self) -> Work:
        import spacy

        vocab, cuts = spacy.blank("zh").vocab, Segmenter().cut_batch(self.lines)
        work = each(lambda words: spacy.tokens.Doc(vocab, words=words), cuts)
        work()
        return work

    def bulk(self, options: str, threads: int, is_told: bool = True) -> tuple[str | Path, ...]:
        """It is told the encoding, as the rjieba script is."""
        options += " --encoding utf-8" * is_told
        path = self.records_file if "--field" in options else self.large_file
        return *FASTSEG, "bulk", path, *options.split(), "--threads", str(threads)

    def arrow(self, threads: int) -> Work:
        import pyarrow as pa

        from fastseg.integrations import arrow

        column = pa.chunked_array([pa.array(self.lines)] * self.copies)
        return lambda: arrow.cut(column, threads=threads)


def drop_in() -> Any:
    """As nearly everybody uses it: with a word added."""
    import fastseg.jieba.posseg

    fastseg.jieba.add_word("云原生")
    return fastseg.jieba


def call_rows(text: Material) -> Iterator[Row]:
    def against(name: str, peer: Callable[[], Any], ours: dict[str, Callable[[], Any]]) -> Iterator[Row]:
        def make_peer() -> Work:
            return text.on_lines(peer())

        for row, call in ours.items():
            is_bound = row.startswith("bound")
            yield Row(row, call if is_bound else lambda call=call: text.on_lines(call()), name, make_peer)

    yield from against(
        "`rjieba.cut`",
        lambda: rjieba.cut,
        {
            "`cut`": lambda: Segmenter().cut,
            "`cut` with one pattern that seldom matches": lambda: Segmenter(patterns=[RARE_PATTERN]).cut,
            "`cut` by `viterbi`": lambda: Segmenter(method="viterbi").cut,
            "the drop-in's `lcut`, after `add_word`": lambda: drop_in().lcut,
            "`sentences`": lambda: Segmenter().sentences,
            "bound for strings: `str.split`": text.splitting,
        },
    )
    yield Row(
        "`cut` on queries of 5 to 15 characters",
        lambda: each(Segmenter().cut, text.queries),
        "`rjieba.cut`",
        lambda: each(rjieba.cut, text.queries),
    )
    yield from against(
        "the default `cut`",
        lambda: Segmenter().cut,
        {
            "`cut`, fine": lambda: Segmenter(granularity="fine").cut,
            "`cut`, coarse": lambda: Segmenter(granularity="coarse").cut,
            "`cut`, with an adapted lexicon": lambda: text.adapted().cut,
            f"`cut`, with {USER_WORDS:,} user words": lambda: text.with_user_words().cut,
        },
    )
    yield from against(
        "`rjieba.cut_for_search`",
        lambda: rjieba.cut_for_search,
        {
            "`cut_for_search`": lambda: Segmenter().cut_for_search,
            "`terms`": lambda: Segmenter().terms,
            "the drop-in's `lcut_for_search`": lambda: drop_in().lcut_for_search,
        },
    )
    yield from against(
        "`rjieba.cut_all`",
        lambda: rjieba.cut_all,
        {"the drop-in's `cut_all=True`": lambda: functools.partial(drop_in().lcut, cut_all=True)},
    )
    yield from against(
        "`rjieba.tokenize`",
        lambda: rjieba.tokenize,
        {
            "`tokenize`": lambda: Segmenter().tokenize,
            "bound for tuples: a list of them from ready fields": text.zipping,
        },
    )
    yield from against(
        "`rjieba.tokenize`, search mode",
        lambda: functools.partial(rjieba.tokenize, mode="search"),
        {"`tokenize_for_search`": lambda: Segmenter().tokenize_for_search},
    )
    yield from against(
        "`rjieba.tag`",
        lambda: rjieba.tag,
        {
            "`tag`": lambda: Segmenter().tag,
            "`tag`, Universal": lambda: functools.partial(Segmenter().tag, universal=True),
            "`entities`": lambda: Segmenter().entities,
            "the drop-in's `posseg.lcut`": lambda: drop_in().posseg.lcut,
        },
    )


def other_rows(text: Material) -> Iterator[Row]:
    def graph() -> Work:
        import jieba

        jieba.setLogLevel(logging.ERROR)
        return text.on_lines(jieba.get_DAG)

    yield Row("`lattice`", lambda: text.on_lines(Segmenter().lattice), "`jieba.get_DAG`", graph, 0.6)
    yield Row(
        "`cut_batch`, one thread",
        lambda: functools.partial(Segmenter().cut_batch, text.lines, 1),
        "a list of `rjieba.cut`'s results",
        lambda: lambda: list(map(rjieba.cut, text.lines)),
    )


def spacy_rows(text: Material) -> Iterator[Row]:
    peer = "spaCy's jieba segmenter", lambda: text.pipe({"segmenter": "jieba"}), 0.6
    yield Row(
        "`nlp.pipe`, vocabulary warm", lambda: text.pipe({"@tokenizers": "fastseg.Tokenizer.v1"}), *peer
    )
    yield Row("for comparison: `Doc(words=...)` on ready words", text.making_docs, *peer)


def bulk_rows(text: Material) -> Iterator[Row]:
    def bulk(options: str, threads: int) -> Callable[[], Work]:
        return lambda: process(*text.bulk(options, threads))

    def name(options: str) -> str:
        return f"`{f'bulk {options}'.strip()}`"

    script = "the rjieba script", lambda: process(sys.executable, "-c", RJIEBA_SCRIPT, text.large_file)
    for options in BULK_OPTIONS:
        yield Row(f"{name(options)}, one thread", bulk(options, 1), *script)
    yield Row("`bulk`, detecting the encoding", lambda: process(*text.bulk("", 1, False)), *script)
    yield Row(
        "bound for a file: copying it",
        lambda: process(sys.executable, "-c", COPY_SCRIPT, text.large_file),
        *script,
    )
    for options in BULK_OPTIONS:
        yield Row(f"{name(options)}, two threads", bulk(options, 2), "one thread", bulk(options, 1))
    yield Row("`arrow.cut`, two threads", lambda: text.arrow(2), "one thread", lambda: text.arrow(1))


def process_rows(text: Material) -> Iterator[Row]:
    def start(name: str) -> Callable[[], Work]:
        return lambda: process(sys.executable, "-c", f"import {name}; {name}.cut({SENTENCE!a})")

    def memory(script: str, path: Callable[[], Path]) -> Callable[[], Work]:
        return lambda: functools.partial(peak_megabytes, sys.executable, "-c", script, path())

    yield Row("start, import, cut a sentence", start("fastseg"), "rjieba", start("rjieba"), 5)
    ours, theirs = (
        memory(CUT_SCRIPT.format(name), lambda: text.small_file) for name in ("fastseg", "rjieba")
    )
    yield Row("resident memory, having cut the text", ours, "rjieba", theirs, 0.2, True)
    yield Row(
        "resident memory of `bulk`, two threads",
        lambda: functools.partial(peak_megabytes, *text.bulk("", 2)),
        "the rjieba script",
        memory(RJIEBA_SCRIPT, lambda: text.small_file),
        0.2,
        True,
    )
    peer = "jieba's first load", lambda: process(sys.executable, "-c", JIEBA_FIRST_LOAD), 0.6
    words, output = datasets.package_file("jieba", "dict.txt"), text.folder / "jieba.fsl"
    yield Row(
        "`compile` of jieba's 349,000 words", lambda: process(*FASTSEG, "compile", words, "-o", output), *peer
    )
    yield Row(f"loading {USER_WORDS:,} user words", lambda: text.user_dict and text.with_user_words, *peer)


def measure(rows: list[Row], runs: int, clock: Callable[[], float]) -> None:
    """The rows share one peer, and take turns with it."""
    works, runs = [rows[0].make_peer(), *(row.make() for row in rows)], max(round(runs * rows[0].repeats), 1)
    if rows[0].is_memory:
        theirs, *ours = (statistics.median(work() for _ in range(runs)) for work in works)
    else:
        theirs, *ours = timing.medians(works, runs, clock)
    shown = "{:.0f} MB" if rows[0].is_memory else "{:.3f} s"
    for row, value in zip(rows, ours, strict=True):
        print_row(row.name, shown.format(value), row.against, shown.format(theirs), f"{theirs / value:.2f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add(
        "text",
        type=Path,
        nargs="?",
        default=datasets.TIMING_TEXT,
        help="a UTF-8 file, or a folder of .txt files",
    )
    add("--only", nargs="+", metavar="PART", default=[""], help="the rows whose names hold one of these")
    add("--runs", type=int, default=5)
    add("--copies", type=int, default=COPIES, help="of the text, for `bulk` and Arrow")
    add(
        "--cpu",
        action="store_true",
        help="count processor time, for a busy machine; threads then gain nothing",
    )
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # they would land among the rows
    lines = datasets.raw_lines(args.text)
    with tempfile.TemporaryDirectory() as scratch:
        text, groups = Material(lines, Path(scratch), args.copies), dict[object, list[Row]]()
        for part in (call_rows, other_rows, spacy_rows, bulk_rows, process_rows):
            for row in part(text):
                if any(wanted.replace("`", "") in row.name.replace("`", "") for wanted in args.only):
                    groups.setdefault(row.make_peer, []).append(row)
        if not groups:
            parser.error("--only matches no row")
        characters, python = sum(map(len, lines)), platform.python_version()
        print(f"{characters:,} characters in {len(lines):,} lines; {args.copies} copies for `bulk` and Arrow")
        print(f"{timing.processor()}, {available_cores()} cores, {platform.system()}, Python {python}")
        print_header("work", "fastseg", "against", "peer", "ratio")
        for rows in groups.values():
            measure(rows, args.runs, timing.processor_seconds if args.cpu else timing.wall_seconds)


if __name__ == "__main__":
    main()

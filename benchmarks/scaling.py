"""How time and memory grow with the input and the lexicon: python -m benchmarks.scaling [TEXT]"""

from __future__ import annotations

import argparse
import functools
import random
import tempfile
from pathlib import Path

from benchmarks import datasets
from benchmarks.timing import FASTSEG, medians, peak_megabytes, print_header, print_row, process, write_copies
from fastseg import Segmenter
from fastseg.core import METHODS

RUNS = 3
HOSTILE = {
    "one character": "哈",
    "overlapping words": "研究生命中国人民主",
    "surnames": "王李张",
    "transliteration and dots": "斯基·",
    "numerals": "一二三",
    "digits": "1",
    "digits and dots": "1.",
    "`a@`": "a@",
    "`http://`": "http://",
}
HOSTILE_LENGTHS = (1_000_000, 10_000_000)


def print_bulk_rows(cases: dict[str, tuple[str | Path, ...]]) -> None:
    commands = [(*FASTSEG, "bulk", *arguments, "--threads", "1") for arguments in cases.values()]
    times = medians([process(*command) for command in commands], RUNS)
    for name, command, seconds in zip(cases, commands, times, strict=True):
        print_row(name, f"{seconds:.2f} s", f"{peak_megabytes(*command):.0f} MB")


def input_size(lines: list[str], scratch: Path) -> None:
    files = {copies: write_copies(scratch / f"{copies}.txt", lines, copies) for copies in (1, 10, 100)}
    print_header("input", "time", "peak memory")
    print_bulk_rows({f"{n}x, {path.stat().st_size / 1e6:,.0f} MB": (path,) for n, path in files.items()})


def lexicon_size(lines: list[str], scratch: Path) -> None:
    """The larger lexicon adds made-up compounds of jieba's words, which share prefixes as real terms do."""
    listed, generator = datasets.jieba_words(), random.Random(1)
    counts, cases = dict(zip(listed.words, listed.counts, strict=True)), {}
    text = write_copies(scratch / "text.txt", lines, 10)
    for size in (len(counts), 10 * len(counts)):
        while len(counts) < size:
            counts.setdefault("".join(generator.choices(listed.words, k=2)), 1)
        source = write_copies(scratch / "words.txt", [f"{word} {n}" for word, n in counts.items()], 1)
        lexicon = scratch / f"{size}.fsl"
        (seconds,) = medians([process(*FASTSEG, "compile", source, "-o", lexicon)], 1)
        name = f"{size:,} words: {lexicon.stat().st_size / 1e6:.0f} MB, compiled in {seconds:.1f} s"
        cases[name] = (text, "--lexicon", lexicon)
    print_header("lexicon", "time", "peak memory")
    print_bulk_rows(cases)


def hostile(lines: list[str], scratch: Path) -> None:
    print_header("ns a character, at {:,} / {:,} characters".format(*HOSTILE_LENGTHS), *METHODS)
    units = HOSTILE | {"real text without punctuation": "".join(filter(str.isalpha, "".join(lines)))}
    for name, unit in units.items():
        texts = [(unit * (length // len(unit) + 1))[:length] for length in HOSTILE_LENGTHS]
        cells = []
        for method in METHODS:
            boundaries = Segmenter(method=method).boundaries
            times = medians([functools.partial(boundaries, text) for text in texts], RUNS)
            cells.append(
                " / ".join(f"{1e9 * s / len(text):.0f}" for s, text in zip(times, texts, strict=True))
            )
        print_row(name, *cells)


PARTS = {part.__name__: part for part in (input_size, lexicon_size, hostile)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="?", default=datasets.TIMING_TEXT)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    args = parser.parse_args()
    lines = datasets.raw_lines(args.text)
    for name in args.only:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](lines, Path(scratch))


if __name__ == "__main__":
    main()

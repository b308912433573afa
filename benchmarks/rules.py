"""What rules cost, and whether a forbidden word is glued to a neighbour: python -m benchmarks.rules"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path

from benchmarks import datasets, timing
from fastseg import Segmenter
from fastseg.rules import Rules

RULES = ("forbid 图书馆", "add 20 不 + tag=a|v", "reward 2 tag=n* before 的")
_CUT_WITH_RULES = "import sys, fastseg; fastseg.Segmenter(rules=sys.argv[1]).cut('我们在北京')"


def print_speed(lines: list[str], runs: int) -> None:
    import rjieba

    cuts = [rjieba.cut, Segmenter().cut, *(Segmenter(rules=Rules.parse(rule)).cut for rule in RULES)]
    peer, *ours = timing.medians([timing.each(cut, lines) for cut in cuts], runs, timing.processor_seconds)
    timing.print_header("`cut` with the rule", "times `rjieba.cut`")
    for rule, seconds in zip(("none", *RULES), ours, strict=True):
        timing.print_row(rule.replace("|", r"\|"), f"{peer / seconds:.2f}")


def print_memory() -> None:
    timing.print_header("rules of the form `reward 2 WORD`", "peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for count in 1, 10_000, 100_000:
            words = (chr(0x4E00 + number % 500) + chr(0x5E00 + number // 500) for number in range(count))
            path = timing.write_copies(Path(folder, "rules"), [f"reward 2 {word}" for word in words], 1)
            timing.print_row(count, round(timing.peak_megabytes(sys.executable, "-c", _CUT_WITH_RULES, path)))


def print_glued(lines: list[str]) -> None:
    plain, words, glued, overlapped = Segmenter(), 0, 0, 0
    for line in lines:
        for word in plain.tokenize(line):
            if word.kind == "word" and len(word.text) > 1:
                tokens = Segmenter(rules=Rules().forbid(word.text)).tokenize(line)
                across = [
                    new
                    for new in tokens
                    if new.start < word.start < new.end or new.start < word.end < new.end
                ]
                words += 1
                glued += any(word.text in new.text for new in across)
                overlapped += bool(across)
    print(f"\nOf {words} forbidden words, {glued} are glued to a neighbour; {overlapped} lose a border.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--text", type=Path, default=datasets.DEFAULT_DATA / "timing" / "web.txt")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    lines = datasets.raw_lines(args.text)
    print_speed(lines, args.runs)
    print_memory()
    print_glued(lines[:: max(len(lines) // 100, 1)])


if __name__ == "__main__":
    main()

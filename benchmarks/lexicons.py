"""`compile`, `export` and extending, on lists of growing size: `python -m benchmarks.lexicons`.

Each figure is the median CPU time of the whole command, so it includes starting Python.
"""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.datasets import package_file
from fastseg.files.wordlists import read_word_list

SIZES = (37_500, 75_000, 150_000, 300_000)
ROUNDS = 3


def cpu_seconds(*arguments: str, folder: str) -> float:
    times = []
    for _ in range(ROUNDS):
        before = os.times()
        subprocess.run([sys.executable, "-m", "fastseg", *arguments], cwd=folder, check=True)
        after = os.times()
        times.append(sum(after[2:4]) - sum(before[2:4]))
    return statistics.median(times)


def main() -> None:
    entries = zip(*read_word_list(package_file("jieba", "dict.txt")), strict=True)
    rows = list({row[0]: row for row in entries}.values())
    print(
        "| words | compile, s | export, s | extend, s | µs a word, both ways | same words, counts and tags |"
    )
    print("|--:|--:|--:|--:|--:|---|")
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            source, result = Path(folder, "words.txt"), Path(folder, "back.txt")
            chosen = (rows[index * len(rows) // size] for index in range(size))
            source.write_text("".join(f"{word} {count:.0f} {tag}\n" for word, count, tag in chosen), "utf-8")
            Path(folder, "more.txt").write_text("HbA1c 3 LAB\n", "utf-8")
            there = cpu_seconds("compile", source.name, "-o", "my.fsl", folder=folder)
            back = cpu_seconds("export", "my.fsl", "-o", result.name, folder=folder)
            more = cpu_seconds("compile", "my.fsl", "more.txt", "-o", "more.fsl", folder=folder)
            is_same = source.read_text("utf-8") == result.read_text("utf-8")
        each, same = 1e6 * (there + back) / size, "yes" if is_same else "NO"
        print(f"| {size:,} | {there:.2f} | {back:.2f} | {more:.2f} | {each:.1f} | {same} |")


if __name__ == "__main__":
    main()

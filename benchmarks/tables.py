"""Tables and folders: speed, and growth with size. python -m benchmarks.tables FOLDER"""

from __future__ import annotations

import argparse
import csv
import functools
import itertools
import json
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import xlsxwriter

from benchmarks import datasets
from benchmarks.timing import FASTSEG, peak_megabytes, print_header, print_row

RJIEBA_SCRIPT = """
import csv, sys, rjieba
with open(sys.argv[1], encoding="utf-8", newline="") as source:
    with open(sys.argv[2], "w", encoding="utf-8-sig", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow(next(rows) + ["tokens"])
        for row in rows:
            writer.writerow(row + [" ".join(rjieba.cut(row[2]))])
"""
HEADER = ("id", "date", "text", "score")
Command = Sequence[object]


def make_rows(lines: list[str], count: int) -> Iterator[tuple[str, str, str, int]]:
    for number, line in zip(range(count), itertools.cycle(lines)):
        yield f"{number:08}", f"2024-01-{number % 28 + 1:02}", line, number % 5


def write_table(path: Path, lines: list[str], count: int) -> Path:
    rows = make_rows(lines, count)
    if path.suffix == ".xlsx":
        with xlsxwriter.Workbook(path, {"strings_to_formulas": False, "strings_to_urls": False}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(itertools.chain([HEADER], rows)):
                sheet.write_row(number, 0, row)
        return path
    with path.open("w", encoding="utf-8", newline="") as file:
        if path.suffix == ".csv":
            csv.writer(file).writerows(itertools.chain([HEADER], rows))
        else:
            json.dump([dict(zip(HEADER, row, strict=True)) for row in rows], file, ensure_ascii=False)
    return path


def measure(commands: Sequence[Command], runs: int, output: Path | None = None) -> list[tuple[float, float]]:
    """Each one's median wall time and CPU time. They take turns, and `output` is removed before each."""
    times: list[list[tuple[float, float]]] = [[] for _ in commands]
    for _, (command, found) in itertools.product(range(runs), list(zip(commands, times, strict=True))):
        if output:
            shutil.rmtree(output, ignore_errors=True)
        start, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(list(map(str, command)), check=True, capture_output=True)
        found.append(
            (time.perf_counter() - start, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used)
        )
    return [
        (statistics.median(wall for wall, _ in found), statistics.median(cpu for _, cpu in found))
        for found in times
    ]


def bulk(path: Path, threads: int = 1) -> Command:
    return *FASTSEG, "bulk", path, "--field", "text", "--threads", str(threads), "-o", path.with_stem("out")


def speed(lines: list[str], scratch: Path, runs: int) -> None:
    print_header("CSV", "threads", "wall / CPU", "csv and rjieba", "ratio")
    for texts, count in (lines, 300_000), ([line[:15] for line in lines], 1_000_000):
        path = write_table(scratch / "in.csv", texts, count)
        peer = (sys.executable, "-c", RJIEBA_SCRIPT, path, scratch / "peer.csv")
        theirs, *ours = measure([peer, bulk(path), bulk(path, 2)], runs)
        name = f"{count:,} rows of {statistics.mean(map(len, texts)):.0f} characters"
        for threads, (wall, cpu) in enumerate(ours, 1):
            ratio = f"{theirs[0] / wall:.1f}x / {theirs[1] / cpu:.1f}x"
            print_row(name, threads, f"{wall:.2f} / {cpu:.2f} s", "{:.2f} / {:.2f} s".format(*theirs), ratio)


def growth(suffix: str, lines: list[str], scratch: Path, runs: int) -> None:
    print_header(suffix, "wall / CPU", "peak memory")
    counts = (100_000, 1_000_000)
    commands = [bulk(write_table(scratch / f"{count}.{suffix}", lines, count)) for count in counts]
    for count, command, times in zip(counts, commands, measure(commands, runs), strict=True):
        memory = peak_megabytes(*map(str, command))
        print_row(f"{count:,} rows", "{:.2f} / {:.2f} s".format(*times), f"{memory:.0f} MB")


def folders(lines: list[str], scratch: Path, runs: int) -> None:
    """Files of 20 lines, every other one in GB18030."""
    print_header("folder", "threads", "wall / CPU")
    text, cases = itertools.cycle(lines), list(itertools.product((1_000, 10_000), (1, 2)))
    for count in 1_000, 10_000:
        for number in range(count):
            path = scratch / str(count) / str(number // 100) / f"{number}.txt"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("\n".join(itertools.islice(text, 20)), ("utf-8", "gb18030")[number % 2])
    output = scratch / "out"
    commands = [
        (*FASTSEG, "bulk", scratch / str(count), "--threads", threads, "-o", f"{output}/")
        for count, threads in cases
    ]
    for (count, threads), times in zip(cases, measure(commands, runs, output), strict=True):
        print_row(f"{count:,} files", threads, "{:.2f} / {:.2f} s".format(*times))


PARTS = {"speed": speed, "folders": folders} | {
    form: functools.partial(growth, form) for form in ("csv", "json", "xlsx")
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=datasets.DEFAULT_DATA / "timing")
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    lines = datasets.raw_lines(args.folder)
    for name in args.only:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[name](lines, Path(scratch), args.runs)


if __name__ == "__main__":
    main()

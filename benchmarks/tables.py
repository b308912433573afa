"""Tables and folders: speed, and growth with size. python -m benchmarks.tables FOLDER"""

from __future__ import annotations

import argparse
import csv
import functools
import itertools
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

from benchmarks import datasets
from benchmarks.timing import FASTSEG, print_header, print_row

RJIEBA_SCRIPT = """
import csv, sys, rjieba
with open(sys.argv[1], encoding="utf-8", newline="") as source:
    with open(sys.argv[2], "w", encoding="utf-8-sig", newline="") as target:
        rows, writer = csv.reader(source), csv.writer(target)
        writer.writerow(next(rows) + ["tokens"])
        for row in rows:
            writer.writerow(row + [" ".join(rjieba.cut(row[2]))])
"""
COUNTER_SCRIPT = """
import collections, csv, pathlib, sys, rjieba
with open(sys.argv[2], "w", encoding="utf-8-sig", newline="") as target:
    writer = csv.writer(target)
    for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
        counts = collections.Counter(rjieba.cut(path.read_text(encoding="utf-8")))
        writer.writerows((path, *row) for row in counts.most_common())
"""
# A child's peak memory counts the parent's at the fork, so a bare Python stands between the two.
_MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used, unit = resource.getrusage(resource.RUSAGE_CHILDREN), 1 if sys.platform == "darwin" else 1024
print(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss * unit / 1e6)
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


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.wall:.2f} / {self.cpu:.2f} s"


def measure(commands: Sequence[Command], runs: int, output: Path | None = None) -> list[Cost]:
    """Each one's medians. They take turns, and `output` is removed before each."""
    costs: list[list[list[float]]] = [[] for _ in commands]
    for _ in range(runs):
        for command, found in zip(commands, costs, strict=True):
            if output:
                shutil.rmtree(output, ignore_errors=True)
            printed = subprocess.check_output([sys.executable, "-S", "-c", _MEASURE, *map(str, command)])
            found.append(list(map(float, printed.split())))
    return [Cost(*map(statistics.median, zip(*found, strict=True))) for found in costs]


def bulk(path: Path, threads: int = 1, suffix: str = "", program: Command = FASTSEG) -> Command:
    output = path.with_name(f"out{suffix or path.suffix}")
    return *program, "bulk", path, "--field", "text", "--threads", str(threads), "-o", output


def ratios(theirs: Cost, ours: Cost) -> str:
    return f"{theirs.wall / ours.wall:.1f}x / {theirs.cpu / ours.cpu:.1f}x"


def speed(lines: list[str], scratch: Path, runs: int) -> None:
    print_header("CSV", "threads", "wall / CPU", "csv and rjieba", "ratio")
    for texts, count in (lines, 300_000), ([line[:15] for line in lines], 1_000_000):
        path = write_table(scratch / "in.csv", texts, count)
        peer = (sys.executable, "-c", RJIEBA_SCRIPT, path, scratch / "peer.csv")
        theirs, *ours = measure([peer, bulk(path), bulk(path, 2)], runs)
        name = f"{count:,} rows of {statistics.mean(map(len, texts)):.0f} characters"
        for threads, cost in enumerate(ours, 1):
            print_row(name, threads, cost, theirs, ratios(theirs, cost))


def release(program: Path, lines: list[str], scratch: Path, runs: int) -> None:
    """Against the command of another release."""
    print_header("100,000 rows", "wall / CPU", "the other release", "ratio")
    path = write_table(scratch / "in.xlsx", lines, 100_000)
    theirs, ours = measure([bulk(path, 1, ".csv", [program]), bulk(path, 1, ".csv")], runs)
    print_row("xlsx to CSV", ours, theirs, ratios(theirs, ours))


def groups(lines: list[str], scratch: Path, runs: int) -> None:
    """20 reports of a tenth of the text each. The script is told the encoding, and so is `count`."""
    print_header("count --by file", "wall / CPU", "Counter and rjieba", "ratio")
    (folder := scratch / "reports").mkdir()
    for number in range(20):
        start = number * len(lines) // 22
        (folder / f"{number}.txt").write_text("\n".join(lines[start : start + len(lines) // 10]), "utf-8")
    output = scratch / "out.csv"
    count = *FASTSEG, "count", folder, "--by", "file", "--threads", "1", "--encoding", "utf-8", "-o", output
    theirs, ours = measure([(sys.executable, "-c", COUNTER_SCRIPT, folder, output), count], runs)
    print_row("20 files, to CSV", ours, theirs, ratios(theirs, ours))


def growth(suffix: str, rows: int, lines: list[str], scratch: Path, runs: int) -> None:
    print_header(suffix, "wall / CPU", "peak memory")
    counts = (rows // 10, rows)
    commands = [bulk(write_table(scratch / f"{count}.{suffix}", lines, count)) for count in counts]
    for count, cost in zip(counts, measure(commands, runs), strict=True):
        print_row(f"{count:,} rows", cost, f"{cost.megabytes:.0f} MB")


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
    for (count, threads), cost in zip(cases, measure(commands, runs, output), strict=True):
        print_row(f"{count:,} files", threads, cost)


PARTS = {"speed": speed, "groups": groups, "folders": folders}
FORMS = ("csv", "json", "xlsx")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=datasets.DEFAULT_DATA / "timing")
    parser.add_argument("--only", nargs="+", choices=[*PARTS, *FORMS], default=[*PARTS, *FORMS])
    parser.add_argument(
        "--rows", type=int, default=1_000_000, help="of the larger table, for csv, json and xlsx"
    )
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--release", type=Path, metavar="FASTSEG", help="only time xlsx against this command")
    args = parser.parse_args()
    lines = datasets.raw_lines(args.folder)
    parts = {"release": functools.partial(release, args.release), **PARTS}
    for name in ["release"] if args.release else args.only:
        with tempfile.TemporaryDirectory() as scratch:
            part = parts.get(name) or functools.partial(growth, name, args.rows)
            part(lines, Path(scratch), args.runs)


if __name__ == "__main__":
    main()

"""The share of time in each stage, sampled by Linux perf: python -m benchmarks.stages [TEXT]"""

from __future__ import annotations

import argparse
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks import datasets
from benchmarks.timing import FASTSEG, print_header, print_row, write_copies

COPIES = 10
# Each kernel is a library of its own, so a sample's library tells its stage.
STAGES = {
    "decode and classify": "text invisible pieces pipeline",
    "atoms and factoids": "atoms factoids addresses borders",
    "look up words and bigrams": "lookup trie user_words",
    "guess names and numbers": "names numerals recurring merges",
    "score and search": "scores gap_method weighing layers terms edges lattice viterbi match",
    "the second look": "second_look",
    "write the output": "engine result objects strings texts batches format joined buffer",
}
REST = "Python, the C library and the system"
CUT = """
import sys, fastseg
lines, cut = open(sys.argv[1], encoding="utf-8").read().split("\\n"), fastseg.Segmenter().cut
for _ in range(int(sys.argv[2])):
    for line in lines:
        cut(line)
"""


def shares(command: tuple[str | Path, ...], record: Path) -> Counter[str]:
    perf = ["perf", "record", "--quiet", "--event", "cpu-clock", "--output", record]
    subprocess.run([*perf, *command], check=True, stdout=subprocess.DEVNULL)
    report = subprocess.check_output(["perf", "report", "-q", "--sort", "dso", "--input", record], text=True)
    stage_of = {kernel: stage for stage, kernels in STAGES.items() for kernel in kernels.split()}
    found: Counter[str] = Counter()
    for percent, library, *_ in filter(None, map(str.split, report.splitlines())):
        found[stage_of.get(library.split(".")[0].lstrip("_"), REST)] += float(percent.rstrip("%"))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, nargs="?", default=datasets.TIMING_TEXT)
    lines = datasets.raw_lines(parser.parse_args().text)
    if not shutil.which("perf"):
        parser.error("perf is not installed")
    with tempfile.TemporaryDirectory() as scratch:
        once, many = (write_copies(Path(scratch, f"{n}.txt"), lines, n) for n in (1, COPIES))
        bulk = (*FASTSEG, "bulk", many, "--threads", "1", "--method")
        commands = {"`cut`": (sys.executable, "-c", CUT, once, str(COPIES))}
        commands |= {f"`bulk`, {method}": (*bulk, method) for method in ("hybrid", "viterbi", "fmm")}
        columns = [shares(command, Path(scratch, "perf.data")) for command in commands.values()]
    print_header("stage", *commands)
    for stage in (*STAGES, REST):
        print_row(stage, *(f"{column[stage]:.0f}%" for column in columns))


if __name__ == "__main__":
    main()

"""Timing on a noisy machine: contenders take turns, and medians are reported."""

from __future__ import annotations

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

Work = Callable[[], Any]
FASTSEG = (sys.executable, "-m", "fastseg")
# A child's peak memory counts the parent's at the fork, so a bare Python stands between the two.
_MEASURE_MEMORY = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


wall_seconds = time.perf_counter


def processor_seconds() -> float:
    """Of this process and the children that it has waited for."""
    import resource

    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def processor() -> str:
    facts = Path("/proc/cpuinfo")
    rows = facts.read_text(encoding="utf-8").split("\n") if facts.exists() else []
    names = (row.partition(":")[2].strip() for row in rows if row.startswith("model name"))
    return next(names, platform.processor() or platform.machine())


def medians(contenders: Sequence[Work], runs: int, clock: Callable[[], float] = wall_seconds) -> list[float]:
    """Each one's median time in seconds."""
    seconds: list[list[float]] = [[] for _ in contenders]
    for _ in range(runs):
        for work, times in zip(contenders, seconds, strict=True):
            start = clock()
            work()
            times.append(clock() - start)
    return [statistics.median(times) for times in seconds]


def each(function: Callable[[Any], object], texts: Iterable[Any]) -> Work:
    def work() -> None:
        for text in texts:
            function(text)

    return work


def process(*command: str | Path) -> Work:
    """Standard output is thrown away, so that the disk's speed does not enter."""
    return lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def peak_megabytes(*command: str | Path) -> float:
    peak = int(
        subprocess.check_output([sys.executable, "-S", "-c", _MEASURE_MEMORY, *map(os.fspath, command)])
    )
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def write_copies(path: Path, lines: Sequence[str], copies: int) -> Path:
    data = "".join(line + "\n" for line in lines).encode()
    with path.open("wb") as stream:
        for _ in range(copies):
            stream.write(data)
    return path


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|" + "---|" * len(titles))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n{title}")
    print_header(*header)
    for row in rows:
        print_row(*("" if cell is None else cell for cell in row))

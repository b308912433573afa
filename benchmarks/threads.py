"""How threads that share one Segmenter scale: python -m benchmarks.threads FILE...

Processes that do the same work show what the machine itself allows.
"""

from __future__ import annotations

import argparse
import functools
import sys
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

from benchmarks.timing import each, medians, print_header, print_row
from fastseg import Segmenter
from fastseg.files.parallel import available_cores

CALLS = ("cut", "tokenize", "tag")


@functools.cache
def _loaded(paths: tuple[Path, ...]) -> tuple[Segmenter, list[str]]:
    return Segmenter(), [line for path in paths for line in path.read_text(encoding="utf-8").splitlines()]


def _work(paths: tuple[Path, ...], call: str) -> None:
    segmenter, lines = _loaded(paths)
    each(getattr(segmenter, call), lines)()


def _run(pool: Executor, workers: int, paths: tuple[Path, ...], call: str) -> None:
    list(pool.map(_work, [paths] * workers, [call] * workers))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path, help="UTF-8 text; each worker cuts it all, by line")
    parser.add_argument("--workers", type=int, default=available_cores())
    parser.add_argument("--runs", type=int, default=7)
    args = parser.parse_args()
    paths, workers = tuple(args.files), args.workers
    characters = sum(map(len, _loaded(paths)[1]))
    has_gil = getattr(sys, "_is_gil_enabled", lambda: True)()
    print(f"Python {sys.version.split()[0]}, GIL {'on' if has_gil else 'off'}, {characters:,} characters")
    print_header("call", "one thread, M characters/s", f"{workers} threads", f"{workers} processes")
    with ProcessPoolExecutor(workers) as processes, ThreadPoolExecutor(workers) as threads:
        for call in CALLS:
            pools = (processes, workers), (threads, workers), (threads, 1)
            contenders = [functools.partial(_run, pool, count, paths, call) for pool, count in pools]
            apart, shared, alone = medians(contenders, args.runs)
            gains = (f"{workers * alone / seconds:.2f}x" for seconds in (shared, apart))
            print_row(call, f"{characters / alone / 1e6:.1f}", *gains)


if __name__ == "__main__":
    main()

"""A progress line, shown only on a terminal."""

from __future__ import annotations

import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


class Progress:
    """`done` gives the bytes so far, out of `total`, which is 0 when unknown."""

    def __init__(self, total: int, done: Callable[[], int], wanted: bool = True, label: str = "") -> None:
        self._total, self._done, self._label = total, done, label
        self._shown = wanted and sys.stderr is not None and sys.stderr.isatty()
        self._start = self._last = time.monotonic()
        self._width = 0

    def __enter__(self) -> Progress:
        return self

    def __exit__(self, error_type: object, *details: object) -> None:
        if self._shown and error_type is None:
            megabytes, seconds = self._done() / 1e6, self._seconds()
            self._draw(f"100%  {megabytes:,.1f} MB in {seconds:.1f} s, {megabytes / seconds:,.1f} MB/s")
        if self._width:
            print(file=sys.stderr)

    def show(self) -> None:
        if not (self._shown and time.monotonic() - self._last > 0.1 and (done := self._done())):
            return
        self._last = time.monotonic()
        rate = done / self._seconds()
        line = f"{done / 1e6:,.1f} MB, {rate / 1e6:,.1f} MB/s"
        if self._total:
            minutes, seconds = divmod(round(max(self._total - done, 0) / rate), 60)
            line = f"{min(done / self._total, 1):4.0%}  {line}, {minutes}:{seconds:02} left"
        self._draw(line)

    def _seconds(self) -> float:
        return max(time.monotonic() - self._start, 1e-3)

    def _draw(self, line: str) -> None:
        print(f"\r{self._label}{line:{self._width}}", end="", file=sys.stderr, flush=True)
        self._width = len(line)

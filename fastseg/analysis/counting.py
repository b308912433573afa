"""Count the tokens of many texts, on every core."""

from __future__ import annotations

import itertools
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator

from fastseg.analysis._tally import Tally
from fastseg.analysis.tags import tag_filter
from fastseg.core import Core
from fastseg.engine.output._batches import written
from fastseg.engine.output._texts import Lines
from fastseg.errors import SettingError
from fastseg.files.threads import MAX_THREADS, available_cores

_BATCH_CHARACTERS = 100_000
_BATCH_TEXTS = 4000


class Counting:
    """Threads may add to one at the same time: each has its own tally."""

    def __init__(self, core: Core, tags: str | Iterable[str] | None) -> None:
        self._engine, self._tags = core, tag_filter(core, tags)
        self._tallies: dict[int, Tally] = {}

    def _tally(self) -> Tally:
        thread = threading.get_ident()
        if thread not in self._tallies:
            self._tallies[thread] = Tally(self._tags)
        return self._tallies[thread]

    def add_strings(self, strings: list[str]) -> None:
        self._tally().add_strings(self._engine, strings)

    def add_lines(self, lines: Lines) -> None:
        """They must be valid UTF-8, and have had any guidance."""
        for _ in written(self._engine, lines, self._tally(), None, sys.maxsize):
            pass

    def result(self, min_length: int = 1) -> Counter[str]:
        """Once all is added. The commonest word comes first, and ties go by code point."""
        total, *others = list(self._tallies.values()) or [Tally()]
        for other in others:
            total.absorb(other)
        counts: Counter[str] = Counter()
        total.fill(counts, min_length)
        return counts


def _batches(texts: Iterable[str]) -> Iterator[list[str]]:
    """The length of the texts so far tells how many to take, so that no Python runs for each."""
    source, count = iter(texts), 1
    while batch := list(itertools.islice(source, count)):
        try:
            size = sum(map(str.__len__, batch))
        except TypeError:
            wrong = next(text for text in batch if not isinstance(text, str))
            raise TypeError(f"expected a str, not {type(wrong).__name__}") from None
        count = min(len(batch) * _BATCH_CHARACTERS // (size + 1) + 1, 4 * count, _BATCH_TEXTS)
        yield batch


def count(counting: Counting, texts: Iterable[str], threads: int | None, holds_gil: bool) -> None:
    """The texts are taken in the calling thread, to which a database's cursor may be bound."""
    if threads is not None and threads < 1:
        raise SettingError(f"threads must be 1 or more, not {threads}")
    threads = 1 if holds_gil else threads or available_cores()
    batches, size = _batches([texts] if isinstance(texts, str) else texts), 0
    first: list[list[str]] = []
    for batch in batches if threads > 1 else ():
        first.append(batch)
        if (size := size + sum(map(len, batch)) + len(batch)) > _BATCH_CHARACTERS:
            _on_threads(counting.add_strings, itertools.chain(first, batches), threads)
            return
    for batch in itertools.chain(first, batches):  # too little to start threads for
        counting.add_strings(batch)


def _on_threads(work: Callable[[list[str]], None], batches: Iterable[list[str]], threads: int) -> None:
    from collections import deque
    from concurrent.futures import Future, ThreadPoolExecutor

    threads = min(threads, MAX_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[None]] = deque()
        for batch in batches:
            running.append(pool.submit(work, batch))
            if len(running) > 3 * threads:
                running.popleft().result()
        for future in running:
            future.result()

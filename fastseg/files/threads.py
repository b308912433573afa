"""Work on a stream with several threads, and keep its order and a bound on memory."""

from __future__ import annotations

import os
import threading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable
    from typing import Any

MAX_THREADS = 256
_TICK_SECONDS = 0.2


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Pipeline:
    """Each thread reads an item, works on it, and writes whichever results are next in order.

    An item thus stays in one core's cache, and no thread waits for another to finish its item. Items are
    read only while those in hand weigh less than `budget`.
    """

    def __init__(
        self,
        items: Iterable[Any],
        work: Callable[[Any], Any],
        write: Callable[[Any], object],
        *,
        weigh: Callable[[Any], int],
        budget: int,
    ) -> None:
        self._items, self._work, self._write = iter(items), work, write
        self._weigh, self._budget = weigh, budget
        self._reading = threading.Lock()
        self._state = threading.Condition(threading.Lock())  # guards the counts and the results
        self._read = self._written = self._weight = self._working = 0
        self._results: dict[int, tuple[Any, int]] = {}
        self._exhausted = False
        self._ended = threading.Event()
        self._error: BaseException | None = None

    def run(self, threads: int, tick: Callable[[], None] | None = None, awaits_reading: bool = False) -> None:
        """Raises the first error in the items' order.

        The caller only waits, so a signal acts at once; with 0 threads, it does the work itself.
        `awaits_reading` is for items that come from a C++ library, which must not be running at exit.
        """
        if not threads:
            for item in self._items:
                self._write(self._work(item))
                del item
                if tick:
                    tick()
            return
        try:
            for _ in range(min(threads, MAX_THREADS)):
                # A daemon, since it may be waiting on a pipe that never says more.
                threading.Thread(target=self._serve, daemon=True).start()
            while not self._ended.wait(_TICK_SECONDS):
                if tick:
                    tick()
        finally:
            self._ended.set()
        with self._state:  # no kernel may still be running when the lexicon is unmapped
            self._state.notify_all()
            self._state.wait_for(lambda: not self._working)
        if awaits_reading:
            self._reading.acquire()
            self._reading.release()
        if self._error:
            raise self._error

    def _serve(self) -> None:
        while self._step():
            pass

    def _step(self) -> bool:
        with self._reading:
            with self._state:
                self._state.wait_for(lambda: self._weight < self._budget or self._ended.is_set())
            if self._exhausted or self._ended.is_set():
                return False
            number, weight = self._read, 0
            self._read += 1
            try:
                item = next(self._items)
                weight = self._weigh(item)
            except BaseException as error:  # the end, too, takes its turn among the results
                item, self._exhausted = error, True
            with self._state:
                if self._ended.is_set():
                    return False
                self._weight += weight
                self._working += 1
        try:
            item = item if isinstance(item, BaseException) else self._work(item)
        except BaseException as error:
            item = error
        with self._state:
            self._results[number] = item, weight
            self._working -= 1
            self._state.notify_all()
        del item
        self._write_ready()
        return True

    def _write_ready(self) -> None:
        """Only one thread at a time finds the next result, since the count moves on after it is written."""
        while not self._ended.is_set():
            with self._state:
                if self._written not in self._results:
                    return
                result, weight = self._results.pop(self._written)
            try:
                if isinstance(result, BaseException):
                    raise result
                self._write(result)
            except BaseException as error:
                self._error = None if error is result and isinstance(error, StopIteration) else error
                self._ended.set()
            del result
            with self._state:
                self._written += 1
                self._weight -= weight
                self._state.notify_all()

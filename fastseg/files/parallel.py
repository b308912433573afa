"""The one way that fastseg works in parallel: a map that keeps its order and a bound on memory."""

from __future__ import annotations

import os
import sys

from fastseg.errors import FastsegError, SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable
    from concurrent.futures import Executor, Future
    from typing import Any, TypeVar

    Item = TypeVar("Item")
    Result = TypeVar("Result")

CAN_FORK = sys.platform == "linux"  # elsewhere a fork is unsafe, or there is none
MAX_WORKERS = 32
_AHEAD = 3  # items in hand for each worker
_LIGHT = 1 / 64  # handing less to a thread takes longer than doing it
_importing: set[int] = set()  # the processes that began to import concurrent.futures, until one is done
_forked_work: Callable[[Any], Any]


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def checked_threads(threads: int | None) -> int:
    """The argument of a public call. None is one for each core."""
    if threads is not None and threads < 1:
        raise SettingError(f"threads must be 1 or more, not {threads}")
    return threads or available_cores()


def ordered_map(
    work: Callable[[Item], Result],
    items: Iterable[Item],
    workers: int,
    *,
    weigh: Callable[[Item], float] = lambda item: 1,
    forks: bool = False,
) -> Generator[Result]:
    """`map` on threads. The caller's thread takes the items, and hears errors in their order.

    An item of the usual size weighs 1. The caller itself works on the first, so that little work starts no
    pool, on a light one while the workers rest, and on any that is too heavy to share, once all before it
    are done.

    `forks` is for a command whose work holds the GIL. It needs CAN_FORK, and pickles items and results.
    """
    items, workers = iter(items), min(workers, MAX_WORKERS)
    pool: Executor | None = None
    running: list[tuple[Future[Result], float]] = []
    budget = 0

    def results(room: float) -> Generator[Result]:
        while running and sum(weight for _, weight in running) > room:
            yield running.pop(0)[0].result()

    try:
        while True:
            try:
                item = next(items)
            except Exception as error:
                yield from results(0)
                if isinstance(error, StopIteration):
                    return
                raise
            weight = weigh(item) if budget else 1
            is_light, weight = weight < _LIGHT and not (running or forks), max(weight, 1)
            yield from results(budget - weight)
            if weight < budget and not is_light and (pool := pool or _pool(workers, work if forks else None)):
                running.append((pool.submit(_work_in_fork if forks else work, item), weight))
            else:
                yield work(item)
            del item  # a huge one must not stay while the next is read
            budget = _AHEAD * workers * (workers > 1)
    except BaseException as error:
        if pool and forks:
            _end_forks(error)
        raise
    finally:
        if pool:
            pool.shutdown(cancel_futures=True)


def _pool(workers: int, forked_work: Callable[[Any], Any] | None) -> Executor | None:
    if _importing - {os.getpid()}:  # forked while a thread held the import's lock, which nothing will release
        return None
    _importing.add(os.getpid())
    from concurrent.futures import ThreadPoolExecutor

    _importing.clear()
    if forked_work is None:
        return ThreadPoolExecutor(workers)
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    return ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), _begin_fork, (forked_work,))


def _begin_fork(work: Callable[[Any], Any]) -> None:
    import multiprocessing
    import signal
    import threading

    def end_with_parent() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os.kill(os.getpid(), signal.SIGTERM)

    global _forked_work
    _forked_work = work
    for number in signal.SIGINT, signal.SIGHUP:  # the parent hears these too, and ends this process
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *details: sys.exit(1))  # so that temporary files are removed
    threading.Thread(target=end_with_parent, daemon=True).start()


def _work_in_fork(item: Any) -> Any:
    try:
        return _forked_work(item)
    except SystemExit:  # the pool would send it on as a result
        os._exit(1)


def _end_forks(error: BaseException) -> None:
    import multiprocessing
    from concurrent.futures import BrokenExecutor

    for child in multiprocessing.active_children():  # one may be in a pattern that takes for ever
        child.terminate()
    if isinstance(error, BrokenExecutor):
        raise FastsegError("a worker process was killed, or ran out of memory: try --threads 1") from None

"""Share many small tasks among processes, which end when their parent does."""

from __future__ import annotations

import contextlib
import signal
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from fastseg.errors import FastsegError

_MAX_PROCESSES = 60  # Windows waits on 64 handles at most
_TASKS_AT_ONCE = 8


def _serve(connection: Any, parents_ends: list[Any], work: Callable[[Any, Any], Any], shared: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C too, and ends this process
    signal.signal(signal.SIGTERM, lambda *details: sys.exit(1))  # so that temporary files are removed
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
    for end in parents_ends:  # or this process would never see the parent go
        end.close()
    with contextlib.suppress(EOFError, ConnectionError, MemoryError):
        while True:
            connection.send([work(shared, task) for task in connection.recv()])


def map_in_processes(
    work: Callable[[Any, Any], Any],
    shared: Any,
    tasks: Sequence[Any],
    processes: int,
    at_once: int = _TASKS_AT_ONCE,
) -> Iterator[Any]:
    """`work(shared, task)` for each task, in order. Away from Linux, `shared` is pickled."""
    if processes < 2:
        yield from (work(shared, task) for task in tasks)
        return
    import multiprocessing.connection

    forks = sys.platform == "linux"
    context: Any = multiprocessing.get_context("fork" if forks else "spawn")
    idle: list[Any] = []
    children = []
    try:
        for _ in range(min(processes, _MAX_PROCESSES)):
            ours, theirs = context.Pipe()
            idle.append(ours)
            child = context.Process(
                target=_serve, args=(theirs, idle if forks else [], work, shared), daemon=True
            )
            child.start()
            children.append(child)
            theirs.close()
        starts, busy, results = list(range(0, len(tasks), at_once))[::-1], {}, {}
        for wanted in starts[::-1]:
            while wanted not in results:
                try:
                    while idle and starts:
                        busy[connection := idle.pop()] = start = starts.pop()
                        connection.send(tasks[start : start + at_once])
                    ready: list[Any] = multiprocessing.connection.wait(list(busy))
                    for connection in ready:
                        results[busy.pop(connection)] = connection.recv()
                        idle.append(connection)
                except (EOFError, ConnectionError):
                    raise FastsegError(
                        "a worker process was killed, or ran out of memory: try --threads 1"
                    ) from None
            yield from results.pop(wanted)
    finally:
        for child in children:
            child.terminate()
        for child in children:
            child.join()

"""How `bulk` uses several cores when Python must run for each line: patterns, rules and trained models."""

from __future__ import annotations

import contextlib
import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from fastseg.cli.output import Sink
from fastseg.cli.workers import map_in_processes
from fastseg.errors import FastsegError
from fastseg.files.decoding import BLOCK_SIZE, Block
from fastseg.files.threads import Pipeline

if TYPE_CHECKING:
    from fastseg.cli.bulk.text import Work

Numbered = tuple[Block, int]  # with the number of its first line
_BLOCKS_FOR_A_PROCESS = 4  # at each fork
_POLL_SECONDS = 0.05


def beside_threads(
    work: Work, blocks: Iterable[Numbered], sink: Sink, threads: int, tick: Callable[[], None]
) -> None:
    """The main thread runs the patterns, since only there does Ctrl-C stop one that takes for ever."""
    ready: queue.Queue[Any] = queue.Queue(1)
    errors: list[BaseException] = []
    pipeline = Pipeline(
        iter(ready.get, None),
        lambda item: work.write(*item),
        sink.write,
        weigh=lambda item: len(item[0].raw),
        budget=2 * threads * BLOCK_SIZE,
    )

    def serve() -> None:
        try:
            pipeline.run(threads)
        except BaseException as error:
            errors.append(error)

    def hand_over(item: Any) -> bool:
        while server.is_alive():
            with contextlib.suppress(queue.Full):
                ready.put(item, timeout=_POLL_SECONDS)
                return True
        return False

    server = threading.Thread(target=serve, daemon=True)
    server.start()
    failure = None
    try:
        for block, line in blocks:
            if not hand_over((block, line, work.read(block))):
                break
            del block
            tick()
    except Exception as error:  # what came before it is written first
        failure = error
    hand_over(None)
    server.join()
    if first := next(iter(errors), failure):
        raise first


def _groups(blocks: Iterable[Numbered], size: int) -> Iterator[list[Numbered]]:
    """A huge line's block is alone, and so is each block of a pipe that gives little at a time."""
    group: list[Numbered] = []
    try:
        for numbered in blocks:
            is_usual = BLOCK_SIZE // 8 < len(numbered[0].raw) < 4 * BLOCK_SIZE
            if len(group) == size or (group and not is_usual):
                yield group
                group = []
            if is_usual:
                group.append(numbered)
            else:
                yield [numbered]
    except FastsegError:
        yield group
        raise
    yield group


def _output(shared: tuple[Work, list[Numbered]], index: int) -> bytes | FastsegError:
    work, group = shared
    try:
        return b"".join(work(group[index]))
    except FastsegError as error:
        return error


def in_processes(
    work: Work, blocks: Iterable[Numbered], sink: Sink, processes: int, tick: Callable[[], None]
) -> None:
    """Fork for each group of blocks. That is cheap beside their work, and only the output is pickled."""
    for group in _groups(blocks, _BLOCKS_FOR_A_PROCESS * processes):
        if len(group) == 1:
            sink.write(work(group[0]))
        else:
            for block, _ in group:
                if block.file.errors == "replace":
                    block.utf8()  # counts the repairs, which a child would keep to itself
            outputs = map_in_processes(
                _output, (work, group), range(len(group)), min(processes, len(group)), 1
            )
            for output in outputs:
                if isinstance(output, FastsegError):
                    raise output
                sink.write(output)
        tick()

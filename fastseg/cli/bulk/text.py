"""`bulk` on lines, plain or JSON: each block goes from bytes to bytes on one thread, and is never decoded."""

from __future__ import annotations

import sys

from fastseg.cli.bulk.formats import writer_for
from fastseg.engine.output._texts import Lines
from fastseg.files.decoding import BLOCK_SIZE
from fastseg.files.threads import Pipeline
from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import Any

    from fastseg.cli.bulk.inputs import Inputs
    from fastseg.cli.output import Sink
    from fastseg.cli.settings import BulkSettings
    from fastseg.files.decoding import Block
    from fastseg.segmenter import Segmenter

_MAX_BYTES_IN_HAND = 8 << 20
_MAX_THREADS = _MAX_BYTES_IN_HAND // BLOCK_SIZE  # more would find no block to work on


class Work:
    """The two steps from a block to its output. Only the first can need the GIL for long."""

    def __init__(self, settings: BulkSettings, segmenter: Segmenter) -> None:
        self._writer = writer_for(settings.output, segmenter)
        self._field, self._target = settings.source.field, settings.into

    def read(self, block: Block) -> Any:
        if self._field is None:
            return block.apply(lambda data: self._writer.guide(Lines(data)))
        from fastseg.cli.bulk.records import read_records

        return self._writer.guide(read_records(block, self._field, self._target))

    def write(self, block: Block, line: int, texts: Any) -> Iterator[memoryview]:
        if self._field is not None:
            from fastseg.cli.bulk.records import DEFAULT_TARGET

            return self._writer.records(texts, self._target or DEFAULT_TARGET)
        try:
            return self._writer.lines(texts, line)
        except UnicodeDecodeError:  # the engine checks the bytes as it cuts
            return self._writer.lines(Lines(block.utf8()), line)

    def __call__(self, numbered: tuple[Block, int]) -> Iterator[memoryview]:
        return self.write(*numbered, self.read(numbered[0]))


def _ends_a_line(block: Block) -> bool:
    """A file's last line need not."""
    return block.raw.endswith(
        tuple(end.encode(block.codec if block.codec.startswith("utf") else "ascii") for end in "\n\r")
    )


def _numbered(blocks: Iterable[Block]) -> Iterator[tuple[Block, int]]:
    """Each block with the number of its first line among those of all the files."""
    before = line = 0
    for block in blocks:
        if block.line == 1:
            before = line
        line = before + block.line + block.line_ends - _ends_a_line(block)
        box = [(block, before + block.line)]
        del block  # a huge one must not stay while the next is read
        yield box.pop()


def segment_lines(
    settings: BulkSettings,
    inputs: Inputs,
    segmenter: Segmenter,
    sink: Sink,
    threads: int,
    tick: Callable[[], None],
) -> None:
    """With 0 threads, the calling one does the work."""
    work, blocks = Work(settings, segmenter), _numbered(inputs.blocks())
    inner, threads = Inner(segmenter), min(threads, _MAX_THREADS)
    if threads > 1 and inner.needs_python:
        from fastseg.cli.bulk import guided

        is_slow = inner.model is not None or inner.rules is not None
        run = guided.in_processes if is_slow and sys.platform == "linux" else guided.beside_threads
        run(work, blocks, sink, threads, tick)
        return
    # The output of the other formats is several times as large.
    budget = min((4 if settings.output.format == "text" else 2) * threads * BLOCK_SIZE, _MAX_BYTES_IN_HAND)
    pipeline = Pipeline(blocks, work, sink.write, weigh=lambda item: len(item[0].raw), budget=budget)
    pipeline.run(0 if inner.needs_python else threads, tick)

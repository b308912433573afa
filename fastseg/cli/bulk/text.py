"""`bulk` on lines: plain text and JSON Lines. Plain UTF-8 goes from bytes to bytes and is never decoded."""

from __future__ import annotations

from fastseg.inner import Inner
from fastseg.io.decoding import BLOCK_SIZE, Block
from fastseg.io.threads import Pipeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from fastseg.cli.bulk.inputs import Inputs
    from fastseg.cli.output import Sink
    from fastseg.cli.settings import BulkSettings
    from fastseg.segmenter import Segmenter

_MAX_BYTES_IN_HAND = 8 << 20
_MAX_THREADS = _MAX_BYTES_IN_HAND // BLOCK_SIZE  # more would find no block to work on
_MAX_RECORD_THREADS = 4  # parsing JSON holds the GIL, so more would wait


def _cut_block(block: Block, segmenter: Segmenter, separator: bytes) -> bytes | Iterator[bytes]:
    if len(separator) == 1 or len(block.raw) < 2 * BLOCK_SIZE:
        return block.apply(lambda data: Inner(segmenter).cut_utf8(data, separator))
    # Long separators would multiply a huge line in memory. A block holds no CR, so that can stand in.
    cut = block.apply(lambda data: Inner(segmenter).cut_utf8(data, b"\r"))
    return (cut[at : at + BLOCK_SIZE].replace(b"\r", separator) for at in range(0, len(cut), BLOCK_SIZE))


def _block_work(settings: BulkSettings, segmenter: Segmenter) -> Callable[[Block], bytes | Iterator[bytes]]:
    """What turns a block into its output."""
    if settings.output.is_plain and settings.source.field is None and not Inner(segmenter).needs_python:
        return lambda block: _cut_block(block, segmenter, settings.output.separator.encode())
    from fastseg.cli.bulk.formats import Formatter, encoded
    from fastseg.cli.bulk.records import with_tokens

    formatter = Formatter(settings.output, segmenter)
    if settings.source.field is None:
        return lambda block: encoded(formatter.lines(block.utf8()))
    return lambda block: with_tokens(block, formatter, settings.source.field, settings.into)


def segment_lines(
    settings: BulkSettings,
    inputs: Inputs,
    segmenter: Segmenter,
    sink: Sink,
    threads: int,
    tick: Callable[[], None],
) -> None:
    threads = min(threads, _MAX_THREADS if settings.source.field is None else _MAX_RECORD_THREADS)
    budget = min(4 * threads * BLOCK_SIZE, _MAX_BYTES_IN_HAND)
    work = _block_work(settings, segmenter)
    Pipeline(inputs.blocks(), work, sink.write, weigh=lambda block: len(block.raw), budget=budget).run(
        threads, tick
    )

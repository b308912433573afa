"""`fastseg bulk`: segment files of any size. Plain UTF-8 goes from bytes to bytes and is never decoded."""

from __future__ import annotations

import contextlib
import os
import sys

from fastseg.cli import options
from fastseg.cli.bulk._allocator import release_buffers_from
from fastseg.cli.bulk.inputs import Inputs
from fastseg.cli.bulk.progress import Progress
from fastseg.cli.output import Sink, open_output, say
from fastseg.cli.settings import BulkSettings
from fastseg.errors import SettingError
from fastseg.inner import Inner
from fastseg.io.decoding import BLOCK_SIZE, Block
from fastseg.io.threads import Pipeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Callable, Iterator
    from typing import BinaryIO

    from fastseg.segmenter import Segmenter

_MAX_BYTES_IN_HAND = 8 << 20
_MAX_THREADS = _MAX_BYTES_IN_HAND // BLOCK_SIZE  # more would find no block to work on
_MAX_RECORD_THREADS = 4  # parsing JSON holds the GIL, so more would wait


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    options.add_source_options(parser)
    options.add_output_option(parser)
    add("--into", metavar="NAME", help="the field that gets the tokens (default: a new one, tokens)")
    add(
        "--recurring",
        choices=("line", "corpus"),
        help="take unknown strings that recur for words; corpus counts them in a first pass",
    )
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def _check(settings: BulkSettings, inputs: Inputs) -> None:
    source, output = settings.source, settings.output
    if source.field is not None and (output.format == "conllu" or output.separator != " "):
        raise SettingError(
            "--field writes records with lists of tokens: drop --format conllu and --separator"
        )
    if inputs.is_parquet and source.field is None:
        raise SettingError(f"{inputs.paths[0]}: a Parquet file needs --field, to name its column of text")
    if inputs.is_parquet and (
        output.path.endswith((".txt", ".jsonl")) if output.path else sys.stdout.isatty()
    ):
        raise SettingError("Parquet input gives Parquet output: pass -o NAME.parquet")
    if not inputs.is_parquet and output.path and output.path.endswith(".parquet"):
        raise SettingError(f"{output.path}: Parquet output needs Parquet input")
    if source.field is None and (
        path := next((path for path in inputs.paths if ".jsonl" in path[-10:]), None)
    ):
        say(f"{path}: reading it as plain text; --field NAME reads JSON Lines")
    options.refuse_to_overwrite(output.path, [*settings.segmenter.files, output.stop_words])
    if output.path is None:
        # With `>> input`, the run would read its own output until the disk was full.
        if name := inputs.name_of(sys.stdout.fileno()):
            raise SettingError(f"{name}: is also the standard output: use -o to replace a file")
    elif inputs.name_of(output.path):
        # One file may be segmented in place, as long as all its text is still there afterwards.
        loses_text = (
            output.stop_words or not output.keep_punctuation or output.search or source.errors == "replace"
        )
        if loses_text or len(inputs.paths) > 1 or any(map(os.path.isdir, source.files)):
            raise SettingError(f"{output.path}: the output would replace this input: choose another name")


def _count_recurring(settings: BulkSettings, inputs: Inputs, segmenter: Segmenter) -> None:
    def chunks() -> Iterator[bytes]:
        if inputs.is_parquet:
            from fastseg.cli.bulk import parquet

            yield from parquet.field_lines(inputs.paths, settings.source.field)
            return
        from fastseg.cli.bulk.records import field_lines

        with Progress(inputs.size, inputs.consumed, label="counting ") as progress:
            for block in inputs.blocks():
                yield (
                    block.utf8()
                    if settings.source.field is None
                    else field_lines(block, settings.source.field, settings.into)
                )
                del block
                progress.show()

    Inner(segmenter).count_recurring(chunks())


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


def _segment_text(settings: BulkSettings, inputs: Inputs, segmenter: Segmenter, sink: Sink) -> None:
    work = _block_work(settings, segmenter)
    with Progress(inputs.size, inputs.consumed, wanted=not sink.is_terminal) as progress:
        if settings.output.is_plain and not Inner(segmenter).needs_python:
            threads = min(
                settings.source.threads,
                _MAX_THREADS if settings.source.field is None else _MAX_RECORD_THREADS,
            )
            budget = min(4 * threads * BLOCK_SIZE, _MAX_BYTES_IN_HAND)
            pipeline = Pipeline(
                inputs.blocks(), work, sink.write, weigh=lambda block: len(block.raw), budget=budget
            )
            pipeline.run(threads, progress.show)
        else:
            # Making Python objects holds the GIL, so threads would only get in each other's way. And only
            # in the main thread does Ctrl-C stop a regular expression that takes for ever.
            for block in inputs.blocks():
                sink.write(work(block))
                del block
                progress.show()
    sink.finish()
    inputs.report()


def _segment_parquet(settings: BulkSettings, inputs: Inputs, segmenter: Segmenter, output: BinaryIO) -> None:
    from fastseg.cli.bulk.formats import Formatter
    from fastseg.cli.bulk.parquet import ParquetCopy

    copy = ParquetCopy(
        Formatter(settings.output, segmenter), settings.source.field, settings.into, settings.source.threads
    )
    with Progress(inputs.size, lambda: copy.consumed) as progress:
        copy.run(inputs.paths, output, progress.show)


def run(args: argparse.Namespace) -> None:
    settings = BulkSettings(args)
    inputs = Inputs(settings.source)
    _check(settings, inputs)
    release_buffers_from(4 * BLOCK_SIZE)
    segmenter = options.make_formatting_segmenter(settings.segmenter, settings.output)
    if settings.recurring and segmenter.method not in ("hybrid", "viterbi"):
        raise SettingError(f"--recurring needs the method hybrid or viterbi, not {segmenter.method}")
    with contextlib.ExitStack() as stack:
        output = stack.enter_context(open_output(settings.output.path))
        if settings.recurring == "corpus":
            stack.enter_context(inputs.spooled())
            _count_recurring(settings, inputs, segmenter)
        if inputs.is_parquet:
            _segment_parquet(settings, inputs, segmenter, output)
        else:
            _segment_text(settings, inputs, segmenter, Sink(output, settings.output.path))

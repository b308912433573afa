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
from fastseg.errors import SettingError
from fastseg.inner import Inner
from fastseg.io.decoding import BLOCK_SIZE, MAX_LINE_BYTES, Block
from fastseg.io.threads import Pipeline, available_cores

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
    add("files", nargs="*", metavar="FILE", help="files, compressed or not, and folders (default: -, stdin)")
    options.add_output_option(parser)
    add(
        "--threads",
        type=options.positive_integer,
        default=available_cores(),
        metavar="N",
        help="default: one for each core",
    )
    add("--field", metavar="NAME", help="read JSON Lines or Parquet, and segment this field of each record")
    add("--into", metavar="NAME", help="the field that gets the tokens (default: a new one, tokens)")
    add(
        "--recurring",
        choices=("line", "corpus"),
        help="take unknown strings that recur for words; corpus counts them in a first pass",
    )
    add(
        "--max-line",
        type=options.positive_integer,
        default=MAX_LINE_BYTES >> 20,
        metavar="MiB",
        help="refuse a longer line, to bound memory (default: %(default)s)",
    )
    options.add_input_options(parser)
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def _check(args: argparse.Namespace, inputs: Inputs) -> None:
    if args.into is not None and args.field is None:
        raise SettingError("--into goes with --field")
    if args.field is not None and (args.format == "conllu" or args.separator != " "):
        raise SettingError(
            "--field writes records with lists of tokens: drop --format conllu and --separator"
        )
    to_stdout = args.output in (None, "-")
    if inputs.is_parquet and args.field is None:
        raise SettingError(f"{inputs.paths[0]}: a Parquet file needs --field, to name its column of text")
    if inputs.is_parquet and (sys.stdout.isatty() if to_stdout else args.output.endswith((".txt", ".jsonl"))):
        raise SettingError("Parquet input gives Parquet output: pass -o NAME.parquet")
    if not (inputs.is_parquet or to_stdout) and args.output.endswith(".parquet"):
        raise SettingError(f"{args.output}: Parquet output needs Parquet input")
    if args.field is None and (path := next((path for path in inputs.paths if ".jsonl" in path[-10:]), None)):
        say(f"{path}: reading it as plain text; --field NAME reads JSON Lines")
    options.refuse_to_overwrite(args.output, [*options.side_files(args), args.stop_words])
    if to_stdout:
        # With `>> input`, the run would read its own output until the disk was full.
        if name := inputs.name_of(sys.stdout.fileno()):
            raise SettingError(f"{name}: is also the standard output: use -o to replace a file")
    elif inputs.name_of(args.output):
        # One file may be segmented in place, as long as all its text is still there afterwards.
        loses_text = args.stop_words or args.no_punctuation or args.search or args.errors == "replace"
        if loses_text or len(inputs.paths) > 1 or any(map(os.path.isdir, args.files)):
            raise SettingError(f"{args.output}: the output would replace this input: choose another name")


def _count_recurring(args: argparse.Namespace, inputs: Inputs, segmenter: Segmenter) -> None:
    def chunks() -> Iterator[bytes]:
        if inputs.is_parquet:
            from fastseg.cli.bulk import parquet

            yield from parquet.field_lines(inputs.paths, args.field)
            return
        from fastseg.cli.bulk.records import field_lines

        with Progress(inputs.size, inputs.consumed, label="counting ") as progress:
            for block in inputs.blocks():
                yield block.utf8() if args.field is None else field_lines(block, args.field, args.into)
                del block
                progress.show()

    Inner(segmenter).count_recurring(chunks())


def _cut_block(block: Block, segmenter: Segmenter, separator: bytes) -> bytes | Iterator[bytes]:
    if len(separator) == 1 or len(block.raw) < 2 * BLOCK_SIZE:
        return block.apply(lambda data: Inner(segmenter).cut_utf8(data, separator))
    # Long separators would multiply a huge line in memory. A block holds no CR, so that can stand in.
    cut = block.apply(lambda data: Inner(segmenter).cut_utf8(data, b"\r"))
    return (cut[at : at + BLOCK_SIZE].replace(b"\r", separator) for at in range(0, len(cut), BLOCK_SIZE))


def _block_work(args: argparse.Namespace, segmenter: Segmenter) -> Callable[[Block], bytes | Iterator[bytes]]:
    """What turns a block into its output."""
    if options.is_plain(args) and args.field is None and not Inner(segmenter).needs_python:
        return lambda block: _cut_block(block, segmenter, args.separator.encode())
    from fastseg.cli.bulk.formats import Formatter, encoded
    from fastseg.cli.bulk.records import with_tokens

    formatter = Formatter(args, segmenter)
    if args.field is None:
        return lambda block: encoded(formatter.lines(block.utf8()))
    return lambda block: with_tokens(block, formatter, args.field, args.into)


def _segment_text(args: argparse.Namespace, inputs: Inputs, segmenter: Segmenter, sink: Sink) -> None:
    work = _block_work(args, segmenter)
    with Progress(inputs.size, inputs.consumed, wanted=not sink.is_terminal) as progress:
        if options.is_plain(args) and not Inner(segmenter).needs_python:
            threads = min(args.threads, _MAX_THREADS if args.field is None else _MAX_RECORD_THREADS)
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


def _segment_parquet(
    args: argparse.Namespace, inputs: Inputs, segmenter: Segmenter, output: BinaryIO
) -> None:
    from fastseg.cli.bulk.formats import Formatter
    from fastseg.cli.bulk.parquet import ParquetCopy

    copy = ParquetCopy(Formatter(args, segmenter), args.field, args.into, args.threads)
    with Progress(inputs.size, lambda: copy.consumed) as progress:
        copy.run(inputs.paths, output, progress.show)


def run(args: argparse.Namespace) -> None:
    inputs = Inputs(
        args.files or ["-"], encoding=args.encoding, errors=args.errors, max_line_bytes=args.max_line << 20
    )
    _check(args, inputs)
    release_buffers_from(4 * BLOCK_SIZE)
    if args.recurring:
        args.oov = f"{args.oov or 'default'},recurring"
    segmenter = options.make_formatting_segmenter(args)
    if args.recurring and segmenter.method not in ("hybrid", "viterbi"):
        raise SettingError(f"--recurring needs the method hybrid or viterbi, not {segmenter.method}")
    with contextlib.ExitStack() as stack:
        output = stack.enter_context(open_output(args.output))
        if args.recurring == "corpus":
            stack.enter_context(inputs.spooled())
            _count_recurring(args, inputs, segmenter)
        if inputs.is_parquet:
            _segment_parquet(args, inputs, segmenter, output)
        else:
            _segment_text(args, inputs, segmenter, Sink(output, args.output))

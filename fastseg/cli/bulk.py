"""`fastseg bulk`: segment files of any size. Plain UTF-8 goes from bytes to bytes and is never decoded."""

from __future__ import annotations

import argparse
import contextlib
import os
import sys

from fastseg.cli import formats, options
from fastseg.cli.inputs import Inputs
from fastseg.cli.output import Sink, open_output
from fastseg.cli.progress import Progress
from fastseg.corpus.decoding import BLOCK_SIZE, Block
from fastseg.corpus.pipeline import Pipeline, available_cores
from fastseg.errors import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

_MAX_BYTES_IN_HAND = 8 << 20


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
        help="take recurring unknown strings for words; corpus counts them in a first pass over all the input",
    )
    options.add_input_options(parser)
    options.add_segmenter_options(parser)
    formats.add_arguments(parser)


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
    options.refuse_to_overwrite(args.output, [*options.side_files(args), args.stop_words])
    # One file may be segmented in place, as long as all its text is still there afterwards.
    loses_text = args.stop_words or args.no_punctuation or args.search or args.errors == "replace"
    if loses_text or len(inputs.paths) > 1 or any(map(os.path.isdir, args.files)):
        options.refuse_to_overwrite(args.output, inputs.paths)
    if to_stdout:
        inputs.refuse_to_read(sys.stdout)


def _count_recurring(args: argparse.Namespace, inputs: Inputs, formatter: formats.Formatter) -> None:
    if args.field is None:
        chunks = (block.text().encode() for block in inputs.blocks())
    else:
        if inputs.is_parquet:
            from fastseg.cli import parquet

            texts = parquet.field_texts(inputs.paths, args.field)
        else:
            from fastseg.cli.records import field_texts

            texts = (text for block in inputs.blocks() for text in field_texts(block, args.field))
        chunks = (text.encode(errors="replace") + b"\n" for text in texts)
    formatter.segmenter._count_recurring(chunks)


def _segment_block(
    block: Block, args: argparse.Namespace, formatter: formats.Formatter
) -> bytes | Iterator[str]:
    """The output itself, or, where it takes Python objects to make, its pieces as they are asked for."""
    if args.field is not None:
        from fastseg.cli.records import with_tokens

        return with_tokens(block, formatter, args.field, args.into)
    segmenter = formatter.segmenter
    if formatter.is_plain and not (segmenter._guided and len(block.raw) > 4 * BLOCK_SIZE):
        return block.apply(lambda data: segmenter._cut_utf8(data, formatter.separator.encode()))
    return (piece for line in block.lines() for piece in formatter.line(line))


def _segment_text(args: argparse.Namespace, inputs: Inputs, formatter: formats.Formatter, sink: Sink) -> None:
    # Making Python objects holds the GIL, so more threads would only get in each other's way.
    threads = args.threads if formatter.is_plain and args.field is None else 1
    pipeline = Pipeline(
        inputs.blocks(),
        lambda block: _segment_block(block, args, formatter),
        sink.write,
        weigh=lambda block: len(block.raw),
        budget=min(4 * threads * BLOCK_SIZE, _MAX_BYTES_IN_HAND),
    )
    with Progress(inputs.size, inputs.consumed, wanted=not sink.is_terminal) as progress:
        pipeline.run(threads, progress.show)
    sink.finish()
    inputs.report()


def run(args: argparse.Namespace) -> None:
    inputs = Inputs(args.files or ["-"], encoding=args.encoding, errors=args.errors)
    _check(args, inputs)
    if args.recurring:
        args.oov = f"{args.oov or 'default'},recurring"
    formatter = formats.Formatter(args)
    with contextlib.ExitStack() as stack:
        output = stack.enter_context(open_output(args.output))
        if args.recurring == "corpus":
            stack.enter_context(inputs.spooled())
            _count_recurring(args, inputs, formatter)
        if not inputs.is_parquet:
            _segment_text(args, inputs, formatter, Sink(output, args.output))
            return
        from fastseg.cli import parquet

        sizes: list[int] = []
        with Progress(inputs.size, lambda: sum(sizes)) as progress:

            def advance(size: int) -> None:
                sizes.append(size)
                progress.show()

            parquet.copy_with_tokens(
                inputs.paths,
                output,
                formatter,
                field=args.field,
                target=args.into,
                threads=args.threads,
                advance=advance,
            )

"""`fastseg cut`: segment the arguments, one line of output each."""

from __future__ import annotations

import argparse

from fastseg.cli import options
from fastseg.cli.output import write_text
from fastseg.engine.output._texts import Strings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("texts", nargs="+", metavar="TEXT", help="- reads the lines of standard input")
    options.add_output_option(parser)
    options.add_input_options(parser)
    options.add_unwrap_option(parser)
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def run(args: argparse.Namespace) -> None:
    piped = ["-"] * ("-" in args.texts)
    options.refuse_to_overwrite(args.output, [*options.side_files(args), *piped])
    writer = options.make_tokens(args).writer
    lines = [
        line
        for number, text in enumerate(args.texts, 1)
        for line in options.argument_lines(text, number, args)
    ]
    suffixes = (".jsonl", ".ndjson", ".json") * (args.format == "jsonl")
    write_text(args.output, b"".join(writer.lines(Strings(lines))).decode(), piped, suffixes)

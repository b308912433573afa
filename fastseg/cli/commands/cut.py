"""`fastseg cut`: segment the arguments, one line of output each."""

from __future__ import annotations

from fastseg.cli import options
from fastseg.cli.bulk.formats import Formatter
from fastseg.cli.output import write_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("texts", nargs="+", metavar="TEXT", help="- reads the lines of standard input")
    options.add_output_option(parser)
    options.add_input_options(parser)
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def run(args: argparse.Namespace) -> None:
    options.refuse_to_overwrite(args.output, [*options.side_files(args), args.stop_words])
    formatter = Formatter(args, options.make_formatting_segmenter(args))
    lines = [
        line
        for number, text in enumerate(args.texts, 1)
        for line in options.argument_lines(text, number, args)
    ]
    write_text(args.output, "".join(piece for line in lines for piece in formatter.line(line)))

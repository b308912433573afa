"""`fastseg cut`: segment the arguments, one line of output each."""

from __future__ import annotations

from fastseg.cli import options
from fastseg.cli.bulk.formats import Formatter
from fastseg.cli.output import write_text
from fastseg.cli.settings import OutputSettings, SegmenterSettings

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
    settings, output = SegmenterSettings(args), OutputSettings(args)
    options.refuse_to_overwrite(
        output.path, [*settings.files, *output.stop_words.paths, *{"-"} & {*args.texts}]
    )
    formatter = Formatter(output, options.make_formatting_segmenter(settings, output))
    lines = [
        line
        for number, text in enumerate(args.texts, 1)
        for line in options.argument_lines(text, number, settings.input)
    ]
    write_text(output.path, formatter.lines(lines).decode())

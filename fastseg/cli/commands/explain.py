"""`fastseg explain`: show why a text was cut as it was."""

from __future__ import annotations

import argparse

from fastseg.cli import options
from fastseg.cli.output import write_text
from fastseg.errors import InputError
from fastseg.explain import explain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("text", metavar="TEXT", help="a sentence or a few; - reads standard input")
    parser.add_argument("--html", metavar="OUT", help="write a page that draws the lattice, not the table")
    parser.add_argument("--all-edges", action="store_true", help="also show the unknown words that lost")
    options.add_output_option(parser)
    options.add_input_options(parser)
    options.add_unwrap_option(parser)
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    for output in args.output, args.html:
        options.refuse_to_overwrite(output, [*options.side_files(args), *{"-"} & {args.text}])
    segmenter = options.make_segmenter(args)
    text = "\n".join(options.argument_lines(args.text, 1, args))
    if not text:
        raise InputError("the text is empty: there is nothing to explain")
    explanation = explain(text, segmenter, all_edges=args.all_edges)
    if args.html:
        write_text(args.html, explanation.to_html(), suffixes=(".html", ".htm"))
    if args.output or not args.html:
        write_text(args.output, f"{explanation}\n")

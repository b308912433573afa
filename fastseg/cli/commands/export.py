"""`fastseg export`: write a lexicon back as a word list."""

from __future__ import annotations

import argparse

from fastseg.cli import options
from fastseg.cli.output import write_report, write_text
from fastseg.errors import SettingError
from fastseg.files.tables import forms
from fastseg.lexicon.container import is_container
from fastseg.lexicon.shipped import LEXICON_PATH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    help = "a compiled or trained lexicon (default: the shipped one)"
    parser.add_argument("lexicon", nargs="?", default=LEXICON_PATH, metavar="X.fsl", help=help)
    options.add_output_option(parser, "; a table for .csv, .tsv, .xlsx, .json or .jsonl")


def run(args: argparse.Namespace) -> None:
    from fastseg.compiler.sources.unpacking import exported
    from fastseg.files.wordlists.writing import list_text

    options.refuse_to_overwrite(args.output, [args.lexicon])
    form = forms.named_form(args.output or "")
    if form == forms.PARQUET or is_container(args.output or ""):
        raise SettingError(
            f"{args.output}: `compile` would not read this as a word list: end the name in .txt"
        )
    entries = exported(args.lexicon)
    if form:
        counts = [int(count) if count is not None and count % 1 == 0 else count for count in entries.counts]
        rows = zip(entries.words, counts, entries.tags, strict=True)
        write_report(args.output, {"word": str, "count": float, "tag": str}, rows, [args.lexicon])
    else:
        write_text(args.output, list_text(entries, "lexicon"), [args.lexicon])

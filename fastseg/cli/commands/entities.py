"""`fastseg entities`: the people, places and organizations of files, tables and folders."""

from __future__ import annotations

import argparse
import functools
import itertools
from typing import NamedTuple

from fastseg.cli import options, output
from fastseg.corpus import jobs, writing
from fastseg.entities import listing
from fastseg.errors import SettingError


class _Texts(NamedTuple):
    texts: list[str | None]
    weight: float


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source_options(parser)
    options.add_report_option(parser)
    add, count = parser.add_argument_group("the list").add_argument, options.positive_integer
    add("--overall", action="store_true", help="with --field, one list instead of new columns")
    add("--kind", choices=tuple(listing.TAGS), help="only the names of this kind")
    add("--top", type=count, metavar="N", help="only the N commonest")
    add("--min-count", type=count, metavar="N", help="leave out rarer names")
    add("--min-length", type=count, metavar="N", help="in characters (default: 2)")
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    corpus = options.make_corpus(args)
    segmenter = options.make_segmenter(args)
    if corpus.is_table and not args.overall and not output.is_page(args.output):
        if args.kind or args.top or args.min_count or args.min_length:
            raise SettingError("--kind, --top, --min-count and --min-length shape the list: add --overall")
        job = jobs.WordLists(list(listing.TAGS), functools.partial(listing.columns, segmenter))
        writing.write_table(corpus, segmenter, job, args.output, args.threads, "rename that one first")
    else:
        batches = corpus.batches()
        if corpus.is_table:
            parts = (_Texts(batch.strings(), batch.weight) for batch in batches)
        else:  # a file is one text, for the second pass
            files = itertools.groupby(batches, lambda batch: batch.file)
            texts = (text for _, own in files for text in listing.stretches(batch.text() for batch in own))
            parts = (_Texts([text], 1) for text in texts)
        counts = jobs.run(
            corpus, segmenter, lambda part: listing.count(segmenter, part.texts), args.threads, batches=parts
        )
        _write(args, listing.ranked(counts), corpus.sources)
    corpus.report()


def _write(args: argparse.Namespace, rows: list[listing.Row], sources: list[str]) -> None:
    # As a user's word, 美 would cut 美丽 in two.
    shortest, fewest = args.min_length or 2, args.min_count or 1
    kept = [
        row
        for row in rows
        if len(row.name) >= shortest and row.mentions >= fewest and args.kind in (None, row.kind)
    ][: args.top]
    if output.wants_table(args.output):
        output.write_report(
            args.output, {"name": str, "kind": str, "count": int}, kept, sources, title="Names"
        )
    else:  # a word list
        words = [(name, mentions, listing.TAGS[kind]) for name, kind, mentions in kept]
        output.write_report(args.output, {"name": str, "count": int, "tag": str}, words, sources)

"""`fastseg entities`: the people, places and organizations of files, tables and folders."""

from __future__ import annotations

import argparse
import functools
import itertools
from collections.abc import Iterable

from fastseg.cli import options, output
from fastseg.corpus import jobs, writing
from fastseg.corpus.texts import Batch
from fastseg.entities import listing
from fastseg.errors import SettingError


class _Stretch(Batch):
    """Much of a file as one text, for the second pass."""

    def __init__(self, file: int, text: str) -> None:
        self.file, self.weight, self._text = file, 1, text

    def strings(self) -> list[str | None]:
        return [self._text]


def _stretches(batches: Iterable[Batch]) -> Iterable[Batch]:
    for file, own in itertools.groupby(batches, lambda batch: batch.file):
        for text in listing.stretches(batch.text() for batch in own):
            yield _Stretch(file, text)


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
        parts = corpus.batches() if corpus.is_table else _stretches(corpus.batches())
        counts = jobs.run(
            corpus,
            segmenter,
            lambda part: listing.count(segmenter, part.strings()),
            args.threads,
            batches=parts,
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

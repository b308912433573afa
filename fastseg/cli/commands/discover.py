"""`fastseg discover`: find the new words of a raw corpus, and write them as a user dictionary."""

from __future__ import annotations

import argparse

from fastseg.cli import options
from fastseg.cli.output import is_page, say, wants_table, write_report, write_text
from fastseg.corpus import jobs
from fastseg.errors import SettingError
from fastseg.files.output import refuse_other_than_text
from fastseg.inner import Inner

RANKS = ("combined", "frequency", "cohesion", "variety", "entropy", "segmenter")
_LONGEST = 32
_SCORES = {
    "word": str,
    "count": int,
    "cohesion": float,
    "variety": int,
    "entropy": float,
    "segmenter": int,
    "combined": float,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, options.positive_integer
    options.add_source_options(parser)
    options.add_output_option(parser, "; a table for .csv, .xlsx, .json and the like")
    add(
        "--rank",
        choices=RANKS,
        default="combined",
        metavar="BY",
        help=f"{', '.join(RANKS)} (default: combined)",
    )
    add("--top", type=count, metavar="N", help="write only the best N")
    add("--scores", action="store_true", help="write a table of all the measures")
    add("--min-count", type=count, default=5, metavar="N", help="fewest occurrences (default: 5)")
    add(
        "--max-length",
        type=count,
        default=6,
        metavar="N",
        help=f"in characters, 2 to {_LONGEST} (default: 6)",
    )
    add(
        "--min-cohesion",
        type=options.number_between(-10, 1),
        default=0.6,
        metavar="X",
        help="up to 1 (default: 0.6)",
    )
    add(
        "--min-entropy",
        type=options.number_between(0, 32),
        default=1.5,
        metavar="X",
        help="in bits (default: 1.5)",
    )
    add("--phrases", action="store_true", help="also list terms that are built from known words")
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    from fastseg.training.unsupervised.discovery import Limits, discover

    limits = Limits(args.min_count, args.max_length, args.min_cohesion, args.min_entropy, args.phrases)
    if not 2 <= limits.length <= _LONGEST:
        raise SettingError(f"--max-length must be from 2 to {_LONGEST}, not {limits.length}")
    if not 2 <= limits.frequency < 2**32:
        raise SettingError(f"--min-count must be from 2 to 4 billion, not {limits.frequency}")
    corpus = options.make_corpus(args)
    if is_page(args.output):
        refuse_other_than_text(args.output)
    segmenter = options.make_segmenter(args)
    texts = jobs.run(corpus, segmenter, lambda batch: batch.text(), 1)
    listed = {word for word, *_ in Inner(segmenter).words()}
    found = [
        entry for entry in discover(texts, segmenter, limits, args.rank, say) if entry.word not in listed
    ]
    found = found[: args.top]
    if args.scores:
        spell = (lambda number: round(number, 3)) if wants_table(args.output) else "{:.3f}".format
        rows = [
            [spell(cell) if type(cell) is float else cell for cell in (*one, one.combined)] for one in found
        ]
        write_report(args.output, _SCORES, rows, corpus.sources, has_header=True)
    elif wants_table(args.output):
        write_report(args.output, {"word": str, "count": int}, [one[:2] for one in found], corpus.sources)
    else:
        write_text(args.output, (f"{entry.word} {entry.frequency}\n" for entry in found), corpus.sources)
    corpus.report()
    say(
        f"found {len(found):,} new words"
        if found
        else "found no new words: try more text, or a lower --min-count"
    )

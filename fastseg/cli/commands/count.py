"""`fastseg count`: how often each word stands in files, tables and folders of any size."""

from __future__ import annotations

import argparse
import os

from fastseg.cli import options
from fastseg.cli.output import write_analysis
from fastseg.corpus import jobs
from fastseg.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source_options(parser)
    options.add_report_option(parser)
    add, count = parser.add_argument_group("which words").add_argument, options.positive_integer
    options.add_group_option(add, "counts for")
    add("--only", metavar="FILE", help="only these terms, also inside longer words; with --by, a column each")
    add("--top", type=count, metavar="N", help="only the N most frequent, of each group")
    add("--min-length", type=count, metavar="N", help="in characters")
    add("--min-count", type=count, metavar="N", help="leave out rarer words")
    options.add_tag_filter_option(add)
    options.add_stop_word_options(add)
    add("--punctuation", action="store_true", help="count punctuation too")
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    options.refuse_together(args, "--only", "--tags", "--min-length")
    if args.only and not os.path.exists(args.only) and args.only != "-":
        raise InputError(f"{args.only}: no such file: --only takes a file, with a term on each line")
    corpus = options.make_corpus(args, [args.only])
    segmenter = options.make_segmenter(args, keep_punctuation=args.punctuation)
    limits = {name: getattr(args, name) for name in ("top", "min_length", "min_count") if getattr(args, name)}
    job: jobs.Analysis
    if args.only:
        from fastseg.analysis.own_terms import OwnTerms
        from fastseg.files.wordlists import read_word_list

        terms = options.read_list(read_word_list, args.only, args).words
        job = OwnTerms(segmenter, terms, args.by, **limits)
    else:
        from fastseg.analysis.counting import Counts

        job = Counts(segmenter, args.by, tags=args.tags, **limits)
    jobs.analyse(corpus, segmenter, job, args.threads, takes_lines=True)
    write_analysis(args.output, job.report(), corpus.sources, has_header=bool(args.only and args.by))
    corpus.report()

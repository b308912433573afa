"""`fastseg keywords`: the keywords of each file, record or group."""

from __future__ import annotations

import argparse
import contextlib

from fastseg.analysis import idf, keywords
from fastseg.cli import options
from fastseg.cli.output import is_page, write_analysis
from fastseg.core import METHODS, Core
from fastseg.corpus import jobs, writing
from fastseg.corpus.reader import Corpus
from fastseg.errors import SettingError
from fastseg.files.decoding import read_lines


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source_options(parser)
    options.add_report_option(parser)
    add = parser.add_argument_group("keywords").add_argument
    add("--top", type=options.positive_integer, default=10, metavar="N", help="how many (default: 10)")
    options.add_group_option(add, "what marks off")
    add("--overall", action="store_true", help="one list for all the files or records together")
    add("--into", type=options.title, metavar="NAME", help="with --field, the column (default: keywords)")
    add(
        "--idf",
        metavar="input|FILE",
        help="how rare words are: by the input itself, or by lines of `word weight` (default: our counts)",
    )
    options.add_tag_filter_option(add)
    options.add_stop_word_options(add)
    options.add_segmenter_options(parser, "coarse", "phrases (the default), tfidf or textrank; to cut, ")


def _take_method(args: argparse.Namespace) -> str:
    """--method may name a way to rank and a way to cut. The second is left in `args`."""
    names = options.names(args.method or "none")
    method = next((name for name in names if name in keywords.METHODS), "phrases")
    args.method = ",".join(name for name in names if name != method) or None
    if args.method not in (None, "neural", *METHODS):
        choices = f"{', '.join(keywords.METHODS)}, or to cut {', '.join(METHODS)}"
        raise SettingError(f"unknown method {args.method!r}: choose {choices}")
    if args.idf and method == "textrank":
        raise SettingError("--idf goes with the methods phrases and tfidf")
    return method


def _write(args: argparse.Namespace, corpus: Corpus, core: Core, extractor: keywords.Extractor) -> None:
    job: jobs.Analysis
    if args.by:
        from fastseg.analysis.groups import Contrast

        job = Contrast(extractor, args.by, top=args.top)
    elif corpus.is_table and not (args.overall or is_page(args.output)):
        column = jobs.WordLists([args.into or "keywords"], lambda texts: [extractor.lists(texts, args.top)])
        refusal = None if args.into else writing.HAS_COLUMN
        return writing.write_table(corpus, core, column, args.output, args.threads, refusal)
    else:
        corpus.by_file = len(corpus.sources) > 1 and not (args.overall or corpus.is_table)
        job = keywords.Keywords(extractor, "file" if corpus.by_file else None, top=args.top)
    jobs.analyse(corpus, core, job, args.threads)
    return write_analysis(args.output, job.report(), corpus.sources, has_header=bool(args.by))


def run(args: argparse.Namespace) -> None:
    options.refuse_together(args, "--by", "--idf", "--overall", "--into")
    options.refuse_together(args, "--overall", "--into")
    method, idf_path = _take_method(args), None if args.idf == "input" else args.idf
    corpus = options.make_corpus(args, [idf_path])
    segmenter = options.make_segmenter(args)
    extractor = keywords.Extractor(segmenter, method, args.tags, args.granularity)
    with corpus.spooled() if args.idf == "input" else contextlib.nullcontext():
        if args.idf == "input":  # the documents are the records, the files, or the lines of a single file
            corpus.by_file = len(corpus.paths) > 1 and not corpus.is_table
            jobs.analyse(
                corpus, segmenter, first := keywords.Rarities(extractor), args.threads, label="counting"
            )
            extractor.rarities = first.rarities()
        elif idf_path:
            lines = options.read_side_file(lambda path, **how: list(read_lines(path, **how)), idf_path, args)
            extractor.rarities = keywords.rarities_of(idf.parse_weights(lines, idf_path))
        _write(args, corpus, segmenter, extractor)
    corpus.report()

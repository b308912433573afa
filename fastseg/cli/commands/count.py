"""`fastseg count`: how often each word stands in files, tables and folders of any size."""

from __future__ import annotations

import argparse
import itertools

from fastseg.analysis.counting import Counting
from fastseg.cli import options
from fastseg.cli.bulk.inputs import Inputs, Texts
from fastseg.cli.output import write_report
from fastseg.cli.settings import SegmenterSettings, SourceSettings, StopWordSettings
from fastseg.inner import Inner


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source_options(parser)
    options.add_output_option(parser, "; a table if it ends in .csv, .xlsx, .json or the like")
    add = parser.add_argument_group("which words").add_argument
    add("--top", type=options.positive_integer, metavar="N", help="only the N most frequent")
    add("--min-length", type=options.positive_integer, default=1, metavar="N", help="in characters")
    add("--min-count", type=options.positive_integer, default=1, metavar="N", help="leave out rarer words")
    options.add_tag_filter_option(add)
    options.add_stop_word_options(add)
    add("--punctuation", action="store_true", help="count punctuation too")
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    source, settings, stop_words = SourceSettings(args), SegmenterSettings(args), StopWordSettings(args)
    inputs = Inputs(source)
    options.refuse_to_overwrite(args.output, [*inputs.paths, *settings.files, *stop_words.paths])
    segmenter = options.make_segmenter(
        settings, keep_punctuation=args.punctuation, stop_words=options.stop_words(stop_words, source)
    )
    inner = Inner(segmenter)
    counting = Counting(segmenter, args.tags)

    def add(texts: Texts) -> None:
        if inner.needs_python or inputs.forms:
            counting.add_strings(list(filter(None, texts.strings())))
        else:
            counting.add_lines(texts.lines())

    # Only in the main thread does Ctrl-C stop a regular expression.
    inputs.work_on_texts(add, lambda _: None, 0 if inner.needs_python else source.threads)
    inputs.report()
    rows = itertools.takewhile(lambda row: row[1] >= args.min_count, counting.result(args.min_length).items())
    write_report(args.output, {"word": str, "count": int}, itertools.islice(rows, args.top))

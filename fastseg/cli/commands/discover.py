"""`fastseg discover`: find the new words of a raw corpus, and write them as a user dictionary."""

from __future__ import annotations

import argparse

from fastseg.cli import options
from fastseg.cli.commands.train import number_between
from fastseg.cli.output import as_named, open_output, say
from fastseg.cli.settings import SegmenterSettings
from fastseg.errors import SettingError
from fastseg.inner import Inner

RANKS = ("combined", "frequency", "cohesion", "variety", "entropy", "segmenter")
_LONGEST = 32


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, count = parser.add_argument, options.positive_integer
    add("files", nargs="+", metavar="FILE", help="raw text, or folders of it; - is standard input")
    options.add_output_option(parser)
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
        "--min-cohesion", type=number_between(-10, 1), default=0.6, metavar="X", help="up to 1 (default: 0.6)"
    )
    add("--min-entropy", type=number_between(0, 32), default=1.5, metavar="X", help="in bits (default: 1.5)")
    add("--phrases", action="store_true", help="also list terms that are built from known words")
    options.add_input_options(parser)
    options.add_segmenter_options(parser)


def run(args: argparse.Namespace) -> None:
    from fastseg.files.decoding import read_texts
    from fastseg.files.folders import expand_folders
    from fastseg.training.unsupervised.discovery import Limits, discover

    limits = Limits(args.min_count, args.max_length, args.min_cohesion, args.min_entropy, args.phrases)
    if not 2 <= limits.length <= _LONGEST:
        raise SettingError(f"--max-length must be from 2 to {_LONGEST}, not {limits.length}")
    if not 2 <= limits.frequency < 2**32:
        raise SettingError(f"--min-count must be from 2 to 4 billion, not {limits.frequency}")
    files, settings = expand_folders(args.files), SegmenterSettings(args)
    options.refuse_to_overwrite(args.output, [*files, *settings.files])
    segmenter = options.make_segmenter(settings)
    texts = (text for path in files for text in read_texts(path, encoding=args.encoding, errors=args.errors))
    with open_output(args.output) as stream:
        found = discover(texts, segmenter, limits, args.rank, say)
        listed = {word for word, *_ in Inner(segmenter).words()}
        found = [entry for entry in found if entry.word not in listed][: args.top]
        if args.scores:
            lines = ["word\tcount\tcohesion\tvariety\tentropy\tsegmenter\tcombined\n"]
            lines += [
                "{}\t{}\t{:.3f}\t{}\t{:.3f}\t{}\t{:.3f}\n".format(*entry, entry.combined) for entry in found
            ]
        else:
            lines = [f"{entry.word} {entry.frequency}\n" for entry in found]
        stream.write(as_named("".join(lines), args.output))
    say(
        f"found {len(found):,} new words"
        if found
        else "found no new words: try more text, or a lower --min-count"
    )

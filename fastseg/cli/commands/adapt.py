"""`fastseg adapt`: teach a lexicon another standard, or some corrections."""

from __future__ import annotations

import argparse
import bisect
import itertools
import os

from fastseg.cli import corpora, options
from fastseg.cli.output import say

_MISSES_SHOWN = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("corpora", nargs="+", metavar="CORPUS", help="segmented text, or what `bulk` wrote and you corrected")
    corpora.add_model_output_option(parser)
    add("--lexicon", metavar="X.fsl", help="the lexicon to start from (default: the shipped one)")
    add(
        "--as",
        dest="role",
        choices=("corrections", "standard"),
        help="change only the words shown, or learn their pattern too (default: by the corpus's size)",
    )
    corpora.add_corpus_format_option(parser)
    add("-q", "--quiet", action="store_true", help="name only the corrections that did not take")
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> None:
    from fastseg.files.folders import expand_folders
    from fastseg.files.sentences import read_segmented
    from fastseg.files.streams import display_name
    from fastseg.lexicon.shipped import LEXICON_PATH
    from fastseg.training.lexicons.adaptation import adapt

    paths = expand_folders(args.corpora)
    options.refuse_to_overwrite(args.output, [LEXICON_PATH])
    reading = {"format": args.format, "encoding": args.encoding, "errors": args.errors}
    with corpora.model_output(args.output, args.corpora):
        files = [read_segmented(path, "give a word list to --user-dict", **reading) for path in paths]
        before, after, misses = adapt(
            (sentence.words for sentences in files for sentence in sentences),
            args.output,
            args.lexicon,
            corrections=args.role and args.role == "corrections",
            sources=[os.path.basename(path) for path in paths],
        )
    if not args.quiet:
        if before is not None and after is not None:
            say(f"F1 on a held-out tenth: {100 * before:.2f} before, {100 * after:.2f} after")
        say(f"wrote {args.output}")
    if misses:
        say(f"warning: {len(misses):,} correction{'s' * (len(misses) > 1)} did not take:")
    firsts = list(itertools.accumulate(map(len, files), initial=1))
    for number, wanted, given in misses[:_MISSES_SHOWN]:
        file = bisect.bisect(firsts, number) - 1
        place = f"{display_name(paths[file])}: sentence {number - firsts[file] + 1}"
        say(f"  {place}: wanted {' '.join(wanted)}, but it gives {' '.join(given)}")
    if len(misses) > _MISSES_SHOWN:
        say(f"  and {len(misses) - _MISSES_SHOWN:,} more")

"""`fastseg compile`: build a lexicon from word lists, corpora and language models."""

from __future__ import annotations

import argparse
import os

from fastseg.cli import options
from fastseg.errors import SettingError
from fastseg.lexicon.folding import DEFAULT_FOLDS
from fastseg.limits import MAX_JUMP_DEPTH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("word_lists", nargs="*", metavar="SRC", help="word lists: `word`, `word count` or `word count tag`")
    add("-o", "--output", required=True, metavar="X.fsl", help="replaced only when complete")
    add("--corpus", action="append", default=[], metavar="FILE", help="segmented text to count (repeatable)")
    add("--arpa", metavar="FILE", help="an n-gram language model in the ARPA format")
    add(
        "--order", type=int, choices=(1, 2, 3), help="of the n-gram model (default: what the sources support)"
    )
    add(
        "--fold",
        type=options.names,
        default=DEFAULT_FOLDS,
        metavar="none|LIST",
        help="what look-up ignores, from width, case, script and radicals (default: all but script)",
    )
    add(
        "--jump-depth",
        type=int,
        choices=range(MAX_JUMP_DEPTH + 1),
        default=4,
        metavar="0-6",
        help="characters that the jump table covers (default: 4); 0 gives the smallest, slowest file",
    )
    options.add_input_options(parser)


def run(args: argparse.Namespace) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that have no work here
    from fastseg.compiler.lexicon import compile_lexicon
    from fastseg.files.folders import expand_folders
    from fastseg.files.notices import DroppedOnError

    if not (args.word_lists or args.corpus or args.arpa):
        raise SettingError("nothing to compile: give a word list, --corpus or --arpa")
    if args.output == "-":
        raise SettingError("a lexicon is a file that gets mapped: give -o a file name")
    word_lists, corpora = expand_folders(args.word_lists), expand_folders(args.corpus)
    options.refuse_to_overwrite(args.output, [*word_lists, *corpora, args.arpa])
    with DroppedOnError():
        compile_lexicon(
            args.output,
            word_lists,
            corpora,
            args.arpa,
            order=args.order,
            fold=args.fold,
            jump_depth=args.jump_depth,
            encoding=args.encoding,
            errors=args.errors,
        )

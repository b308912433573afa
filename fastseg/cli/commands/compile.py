"""`fastseg compile`: build a lexicon from word lists, corpora and language models."""

from __future__ import annotations

import argparse
import os

from fastseg.cli import corpora, options
from fastseg.cli._allocator import release_buffers_from
from fastseg.errors import SettingError
from fastseg.limits import MAX_JUMP_DEPTH


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("word_lists", nargs="*", metavar="SRC", help="word lists, and compiled lexicons to extend")
    corpora.add_model_output_option(parser)
    add("--corpus", action="append", default=[], metavar="FILE", help="segmented text to count (repeatable)")
    add("--arpa", metavar="FILE", help="an n-gram language model in the ARPA format")
    add(
        "--order", type=int, choices=(1, 2, 3), help="of the n-gram model (default: what the sources support)"
    )
    corpora.add_fold_option(parser)
    add(
        "--jump-depth",
        type=int,
        choices=range(MAX_JUMP_DEPTH + 1),
        metavar="0-6",
        help="characters that the jump table covers (default: 4); 0 gives the smallest, slowest file",
    )
    options.add_input_options(parser)
    add("--list-form", metavar="FORM", help="how to read word lists that fit two forms (docs/word-lists.md)")


def run(args: argparse.Namespace) -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that have no work here
    release_buffers_from(32 << 20)  # fresh pages for each array would take a tenth of the time
    from fastseg.compiler.lexicon import compile_lexicon
    from fastseg.files.folders import expand_folders
    from fastseg.files.output import is_same_file
    from fastseg.lexicon.container import is_container

    if not (args.word_lists or args.corpus or args.arpa):
        raise SettingError("nothing to compile: give a word list, --corpus or --arpa")
    # A lexicon may be extended in place, as it loses nothing.
    texts = [path for path in args.word_lists if not (is_container(path) and is_same_file(args.output, path))]
    with corpora.model_output(args.output, [*texts, *args.corpus, args.arpa]):
        compile_lexicon(
            args.output,
            expand_folders(args.word_lists),
            expand_folders(args.corpus),
            args.arpa,
            order=args.order,
            fold=args.fold,
            jump_depth=args.jump_depth,
            form=args.list_form,
            encoding=args.encoding,
            errors=args.errors,
        )

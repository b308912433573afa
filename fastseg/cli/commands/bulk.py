"""`fastseg bulk`: segment files, tables and folders of any size."""

from __future__ import annotations

import contextlib
import os

from fastseg.cli import options
from fastseg.cli._allocator import release_buffers_from
from fastseg.corpus import jobs, writing
from fastseg.errors import FastsegError, SettingError
from fastseg.files.decoding import BLOCK_SIZE
from fastseg.files.output import is_same_file, refuse_to_overwrite
from fastseg.files.tables import forms
from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    import argparse
    from collections.abc import Iterable, Iterator, Sequence

    from fastseg.corpus.reader import Corpus


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    options.add_source_options(parser)
    options.add_output_option(parser, "; FOLDER/ gets a file for each input")
    add(
        "--into", type=options.title, metavar="NAME", help="the column that gets the tokens (default: tokens)"
    )
    add(
        "--recurring",
        choices=("line", "corpus"),
        help="take unknown strings that recur for words; corpus counts them in a first pass",
    )
    options.add_segmenter_options(parser)
    options.add_format_options(parser)


def _make_tokens(args: argparse.Namespace) -> jobs.Tokens:
    if not args.recurring:
        return options.make_tokens(args, args.into or "tokens")
    if args.method in (None, "hybrid", "viterbi"):
        tokens = options.make_tokens(args, args.into or "tokens", oov=f"{args.oov or 'default'},recurring")
        if tokens.core.method in ("hybrid", "viterbi"):
            return tokens
    raise SettingError("--recurring needs the method hybrid or viterbi")


def _first_pass(corpus: Corpus, tokens: jobs.Tokens, label: str | None) -> Iterator[bytes]:
    return jobs.run(corpus, tokens.core, lambda batch: batch.text().encode(errors="replace"), 1, label=label)


def _write(
    args: argparse.Namespace,
    corpus: Corpus,
    tokens: jobs.Tokens,
    path: str | None,
    threads: int,
    folders: Sequence[str] = (),
) -> Iterable[tuple[str, str]]:
    if not corpus.is_table:
        writing.write_lines(corpus, tokens, path, threads, folders)
        return corpus.notes
    refusal = None if args.into else writing.HAS_COLUMN
    if is_same_file(path, corpus.paths[0]):
        refusal = "the output would replace this input, and the only copy of that column: choose another name"
    writing.write_table(corpus, tokens.core, tokens, path, threads, refusal, folders)
    return corpus.notes


def _to_folder(args: argparse.Namespace) -> None:
    from fastseg.corpus.trees import Tree

    def readable_texts() -> Iterator[bytes]:
        for task in tree.tasks:
            with contextlib.suppress(FastsegError):  # the second pass says what is wrong
                yield from _first_pass(options.corpus_of(args, [task.source]), tokens, None)

    options.corpus_of(args, [])  # a mistake in the options is named once, and not for each file
    tree, tokens = Tree(options.input_names(args), args.output, options.side_files(args)), _make_tokens(args)
    if args.recurring == "corpus":
        Inner(tokens.core).count_recurring(readable_texts())
    tree.run(
        lambda task, threads: _write(
            args, options.corpus_of(args, [task.source]), tokens, task.target, threads, task.folders
        ),
        1 if tokens.core.method == "neural" else args.threads,
        Inner(tokens.core).needs_python,
    )


def _loses_nothing(args: argparse.Namespace, corpus: Corpus) -> bool:
    """Only a table that gains a column may replace its input. A new workbook would have only the values."""
    return (
        corpus.is_table
        and len(corpus.sources) == len(corpus.paths) == 1
        and not (args.errors == "replace" or args.skip_invalid)
        and writing.output_form(corpus, args.output) == corpus.first_form() != forms.XLSX
    )


def run(args: argparse.Namespace) -> None:
    if args.field is not None and args.format == "conllu":
        raise SettingError("--field writes records, which cannot hold CoNLL-U: drop --format conllu")
    release_buffers_from(4 * BLOCK_SIZE)
    if args.output and (args.output.endswith(("/", os.sep)) or os.path.isdir(args.output)):
        return _to_folder(args)
    corpus = options.corpus_of(args, options.input_names(args))
    is_in_place = args.output and is_same_file(args.output, corpus.paths[0]) and _loses_nothing(args, corpus)
    refuse_to_overwrite(args.output, [*options.side_files(args), *(() if is_in_place else corpus.sources)])
    tokens = _make_tokens(args)
    with corpus.spooled() if args.recurring == "corpus" else contextlib.nullcontext():
        if args.recurring == "corpus":
            Inner(tokens.core).count_recurring(_first_pass(corpus, tokens, "counting"))
        _write(args, corpus, tokens, args.output, args.threads)
    return corpus.report()

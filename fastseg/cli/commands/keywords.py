"""`fastseg keywords`: the keywords of each file, or of each record of a table."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import json
from array import array
from collections.abc import Callable
from typing import Any

from fastseg.analysis import idf, keywords
from fastseg.analysis._candidates import Frequencies, Terms, Vocabulary
from fastseg.analysis.keywords import Extractor
from fastseg.cli import options
from fastseg.cli.bulk import job
from fastseg.cli.bulk.inputs import Inputs, Texts
from fastseg.cli.bulk.progress import Progress
from fastseg.cli.output import Sink, open_output, write_report
from fastseg.cli.settings import BulkSettings
from fastseg.core import METHODS
from fastseg.errors import SettingError
from fastseg.files.decoding import read_lines
from fastseg.files.streams import display_name
from fastseg.files.tables.cells import Literal
from fastseg.inner import Inner

_DIGITS = 6  # significant ones of a weight


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_source_options(parser)
    options.add_output_option(parser, "; a table if it ends in .csv, .xlsx, .json or the like")
    add = parser.add_argument_group("keywords").add_argument
    add("--top", type=options.positive_integer, default=10, metavar="N", help="how many (default: 10)")
    add(
        "--idf",
        metavar="input|FILE",
        help="how rare words are: by the input itself, or by lines of `word weight` (default: our counts)",
    )
    options.add_tag_filter_option(add, dest="only_tags")
    options.add_stop_word_options(add)
    add("--into", type=options.title, metavar="NAME", help="with --field, the column (default: keywords)")
    add("--overall", action="store_true", help="one list for all the files or records together")
    options.add_segmenter_options(
        parser, granularity="coarse", more_methods="tfidf (the default) or textrank; to cut, "
    )
    # The records are written as `bulk` writes them, with none of its formats.
    parser.set_defaults(format="text", separator=" ", tags=False, universal=False, search=False)
    parser.set_defaults(no_punctuation=False, recurring=None, granularity=None)


class _KeywordCells:
    """Takes the place of a CellCutter, so that a table gets a column of keywords."""

    def __init__(self, extractor: keywords.Extractor, top: int) -> None:
        self._extractor, self._top = extractor, top

    def _lists(self, texts: list[str | None]) -> list[list[str] | None]:
        terms, top = self._extractor.terms, self._top
        return [None if text is None else [word for word, _ in terms(text).best(top)] for text in texts]

    def joined(self, texts: list[str | None]) -> list[Any]:
        return [None if words is None else " ".join(words) for words in self._lists(texts)]

    def packed(self, texts: bytes, offsets: bytes) -> tuple[memoryview, memoryview]:
        spans = itertools.pairwise(memoryview(offsets).cast("q"))
        cells = [
            cell.encode() for cell in self.joined([str(texts[start:end], "utf-8") for start, end in spans])
        ]
        return memoryview(array("q", itertools.accumulate(map(len, cells), initial=0))), memoryview(
            b"".join(cells)
        )

    def json(self, texts: list[str | None]) -> list[Any]:
        encode = json.JSONEncoder(ensure_ascii=False).encode
        return [None if words is None else Literal(encode(words)) for words in self._lists(texts)]

    def arrow(self, texts: Any) -> Any:
        import pyarrow as pa

        strings = texts if isinstance(texts, list) else texts.to_pylist()
        return pa.chunked_array([pa.array(self._lists(strings), pa.list_(pa.string()))])


def _each_file(
    inputs: Inputs,
    extractor: keywords.Extractor,
    threads: int,
    take: Callable[[int, Terms], object],
    as_one: bool = False,
) -> None:
    """Take the terms of each input that holds any text, or `as_one`, of all of them together."""
    current: list[tuple[int, Terms]] = []

    def join(part: tuple[int, Terms]) -> None:
        if current and (as_one or current[0][0] == part[0]):
            current[0][1].absorb(part[1])
            return
        if current:
            take(*current.pop())
        current.append(part)

    inputs.work_on_texts(lambda texts: (texts.index, extractor.terms_of_all(texts.strings())), join, threads)
    if current:
        take(*current.pop())


def _vocabulary_of_input(inputs: Inputs, extractor: keywords.Extractor, threads: int) -> Vocabulary:
    """The documents are the files, or the records, or the lines of a single file."""
    seen = Frequencies()

    def add_each(texts: Texts) -> None:
        for text in filter(None, texts.strings()):
            seen.add(extractor.terms(text))

    if inputs.forms or len(inputs.paths) == 1:
        inputs.work_on_texts(add_each, lambda _: None, min(threads, 1), "counting ")
    else:
        _each_file(inputs, extractor, threads, lambda _, terms: seen.add(terms))
    return keywords.vocabulary_of_documents(seen)


def _write_lists(
    args: argparse.Namespace, inputs: Inputs, extractor: keywords.Extractor, threads: int
) -> None:
    names_files = not args.overall and inputs.paths != (args.files or ["-"])[:1]
    rows: list[tuple[Any, ...]] = []

    def take(index: int, terms: Terms) -> None:
        name = (display_name(inputs.paths[index]),) * names_files
        rows.extend((*name, word, float(f"{weight:.{_DIGITS}g}")) for word, weight in terms.best(args.top))

    _each_file(inputs, extractor, threads, take, args.overall)
    columns: dict[str, type] = {"file": str} if names_files else {}
    write_report(args.output, {**columns, "word": str, "weight": float}, rows)


def _write_records(settings: BulkSettings, inputs: Inputs, cells: _KeywordCells, threads: int) -> None:
    path = settings.output.path
    form = job.output_form(inputs, path)
    assert form is not None
    with open_output(path) as stream:
        sink = Sink(stream, path)
        with Progress(inputs.size, inputs.consumed, wanted=not sink.is_terminal) as progress:
            job.write_tables(settings, inputs, cells, sink, form, threads, progress.show)
        sink.finish()


def run(args: argparse.Namespace) -> None:
    names = options.names(args.method or "tfidf")
    method = next((name for name in names if name in keywords.METHODS), "tfidf")
    args.method = ",".join(name for name in names if name != method) or None
    if args.method and args.method not in METHODS:
        raise SettingError(
            f"unknown method {args.method!r}: choose tfidf or textrank, or one of {', '.join(METHODS)}"
        )
    if args.idf and method != "tfidf":
        raise SettingError("--idf goes with the method tfidf")
    size, args.granularity = args.granularity, args.granularity or "standard"
    settings = BulkSettings(args, target="keywords")
    inputs, idf_path = Inputs(settings.source), None if args.idf == "input" else args.idf
    options.refuse_to_overwrite(args.output, [*inputs.paths, *settings.side_files, idf_path])
    job.refuse_to_read_own_output(inputs, settings.output.path)
    inner = Inner(segmenter := options.make_formatting_segmenter(settings.segmenter, settings.output))
    extractor = Extractor(segmenter, method, args.only_tags, size)
    threads = 0 if inner.needs_python else settings.source.threads
    with inputs.spooled() if args.idf == "input" else contextlib.nullcontext():
        if args.idf == "input":
            extractor.vocabulary = _vocabulary_of_input(inputs, extractor, threads)
        elif idf_path:
            lines = options.read_side_file(
                lambda path, **how: list(read_lines(path, **how)), idf_path, settings.source
            )
            extractor.vocabulary = keywords.vocabulary_of_weights(idf.parse_weights(lines, idf_path))
        if inputs.forms and not args.overall:
            # A short text's keywords are found with the GIL held, so threads would only wait.
            _write_records(settings, inputs, _KeywordCells(extractor, args.top), min(threads, 1))
        else:
            _write_lists(args, inputs, extractor, threads)
        inputs.report()

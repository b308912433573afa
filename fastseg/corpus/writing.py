"""Write what a job makes of a corpus: a line for each line, or the table with more columns."""

from __future__ import annotations

import contextlib
import itertools
import sys

from fastseg.corpus import jobs
from fastseg.corpus.texts import RowBatch
from fastseg.files.output import open_sink, refuse_other_than_text
from fastseg.files.tables import forms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from fastseg.core import Core
    from fastseg.corpus.reader import Corpus
    from fastseg.files.tables.table import Rows

HAS_COLUMN = "pass --into NAME"


def _label(path: str | None, is_part: bool) -> str | None:
    """A bar would break up the output on the same terminal."""
    return None if is_part or (path is None and sys.stdout.isatty()) else ""


def write_lines(
    corpus: Corpus, tokens: jobs.Tokens, path: str | None, threads: int, folders: Sequence[str] = ()
) -> None:
    """`folders` are those of an input that is one of many, each with an output of its own."""
    corpus.plain_text(0)  # a missing --field is the likelier mistake than the output's name
    suffixes = [forms.suffix(corpus.paths[0])] * (corpus.as_text or not forms.named_form(corpus.paths[0]))
    refuse_other_than_text(
        path, suffixes + [".jsonl", ".ndjson", ".json"] * (tokens.writer.format == "jsonl")
    )
    outputs = jobs.run(
        corpus, tokens.core, tokens.lines, threads, may_fork=True, label=_label(path, bool(folders))
    )
    with open_sink(path, [*corpus.sources, *folders], not folders) as sink, contextlib.closing(outputs):
        for chunk in itertools.chain.from_iterable(outputs):
            sink.write(chunk)


def output_form(corpus: Corpus, path: str | None) -> str:
    """The form of table that the output's name asks for, or else the first input's."""
    asked, given = forms.named_form(path or ""), corpus.first_form()
    if asked is None:
        refuse_other_than_text(path)
    if (asked, given) == (forms.JSON, forms.JSON_LINES):  # Spark and others name JSON Lines .json
        return given
    wants_text = forms.suffix(path) == ".txt" if path else sys.stdout.isatty()
    return forms.TSV if wants_text and given in (forms.XLSX, forms.PARQUET) else asked or given


def _batches_for(corpus: Corpus, form: str) -> Iterator[RowBatch]:
    """A form with columns must know them all before its first row, and Parquet their kinds too."""
    batches: Iterator[Rows] = (batch.rows for batch in corpus.batches())  # type: ignore[attr-defined]
    first = next(batches)
    table, batches = first.table, itertools.chain([first], batches)
    if form in (forms.JSON, forms.JSON_LINES, forms.PARQUET):
        batches = (rows.without_empty() for rows in batches)
    is_parquet = set(corpus.binary_forms) == {forms.PARQUET}
    is_one = is_parquet or (len(corpus.paths) == 1 and (table.is_alone or form == forms.XLSX))
    is_known = table.header is not None and (form != forms.PARQUET or is_parquet or table.kinds is not None)
    if not (is_one and is_known) and form not in (forms.JSON, forms.JSON_LINES):
        from fastseg.files.tables.merging import merged

        batches = merged(batches, with_kinds=form == forms.PARQUET)
    return (RowBatch(0, rows, unwraps=corpus.unwraps) for rows in batches)


def write_table(
    corpus: Corpus,
    core: Core,
    job: jobs.Columns,
    path: str | None,
    threads: int,
    refusal: str | None = HAS_COLUMN,
    folders: Sequence[str] = (),
) -> None:
    """A column that has one of the job's names is replaced, unless there is a `refusal`, which advises."""
    from fastseg.files.tables.writers import writer_class

    form = output_form(corpus, path)
    kind, is_tokens = writer_class(form, path), isinstance(job, jobs.Tokens)

    def encode(batch: RowBatch) -> tuple[Any, Any]:
        table = batch.rows.table
        # The kernel keeps blank lines, which an array cannot have.
        copies = form == forms.JSON_LINES or form == table.form == forms.JSON
        if copies and isinstance(job, jobs.Tokens) and (chunks := job.records(batch, replaces=not refusal)):
            return table, chunks
        return table, writer.encode(batch.rows, job.cells(batch, writer.shape))

    with (
        open_sink(path, [*corpus.sources, *folders], not folders) as sink,
        kind(sink, form, job.names, refusal) as writer,
    ):
        outputs = jobs.run(
            corpus,
            core,
            encode if is_tokens else jobs.prepared(core, encode),
            threads,
            batches=_batches_for(corpus, form),
            may_fork=forms.PARQUET not in (form, *corpus.binary_forms),  # Arrow has threads
            label=_label(path, bool(folders)),
        )
        with contextlib.closing(outputs):
            for output in outputs:
                writer.write(*output)
                del output

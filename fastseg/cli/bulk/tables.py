"""`bulk --field` on a table: write it again in any form, with a column of tokens."""

from __future__ import annotations

import contextlib
import itertools
import tempfile
from collections.abc import Callable, Iterator
from typing import Any

from fastseg.cli.bulk.cells import CellMaker
from fastseg.cli.bulk.inputs import Inputs
from fastseg.cli.output import Sink
from fastseg.cli.settings import BulkSettings
from fastseg.errors import InputError
from fastseg.files.tables import forms
from fastseg.files.tables._csv_rows import RegularRows
from fastseg.files.tables.cells import Cell
from fastseg.files.tables.merging import as_records, mention_titles, merged
from fastseg.files.tables.table import Rows, Table, columns_named, is_empty
from fastseg.files.tables.text_writers import DelimitedWriter, JsonWriter, kept_as_text
from fastseg.files.threads import Pipeline

_MAX_THREADS = 8  # one reads at a time, so more would wait
_BATCH_WEIGHT = 1 << 18  # at least, since the other cells take memory too
_DELIMITED = (forms.CSV, forms.TSV)
Encode = Callable[[Rows], Any]


class _Column:
    """Where the tokens go: in place of the column that --into names, or after the last."""

    def __init__(self, table: Table, settings: BulkSettings) -> None:
        header, self.name = table.header or [], settings.target
        found = columns_named(self.name, header)
        if settings.into is None:
            if self.name in header:
                raise InputError(f"{table.name}: it already has a column {self.name!r}: pass --into NAME")
            found = []
        self.is_new, self.index = not found, found[0] if found else len(header)
        if found:
            self.name = table.columns[self.index]

    def put(self, row: list[Cell], value: Cell) -> list[Cell]:
        return [*row[: self.index], value, *row[self.index + 1 :]] if row else row


def _without_empty_rows(rows: Rows) -> Rows:
    kept = [not is_empty(row) for row in rows.cells]
    return Rows(list(itertools.compress(rows.cells, kept)), list(itertools.compress(rows.texts, kept)), [])


class TableJob:
    def __init__(self, settings: BulkSettings, cutter: CellMaker, sink: Sink, form: str) -> None:
        self._settings, self._cutter, self._sink, self._form = settings, cutter, sink, form
        self._cleanup = contextlib.ExitStack()

    def run(self, inputs: Inputs, threads: int, tick: Callable[[], None]) -> None:
        with self._cleanup:
            tables = inputs.tables()
            if self._form in (forms.JSON, forms.JSON_LINES):
                writer: Any = JsonWriter(self._sink.write, self._form)
                batches = self._json_batches(tables, writer)
            else:
                table = self._one_table(tables, len(inputs.paths) > 1)
                begin = {forms.XLSX: self._xlsx, forms.PARQUET: self._parquet}.get(
                    self._form, self._delimited
                )
                writer, encode = begin(table, _Column(table, self._settings))
                batches = ((encode, rows) for rows in table.batches)
            threads = min(threads, _MAX_THREADS)
            budget = 2 * threads * _BATCH_WEIGHT
            pipeline = Pipeline(
                batches,
                lambda job: job[0](job[1]),
                writer.write,
                weigh=lambda job: max(job[1].size, _BATCH_WEIGHT),
                budget=budget,
            )
            pipeline.run(threads, tick, awaits_reading=forms.PARQUET in inputs.forms)
            writer.finish()
            next(tables, None)  # closes the input, which Windows could not replace otherwise

    def _one_table(self, tables: Iterator[Table], are_several: bool) -> Table:
        first = next(tables)
        if are_several or first.header is None or (self._form == forms.PARQUET and first.kinds is None):
            spool = self._cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
            return merged(itertools.chain([first], tables), self._settings.source.field or "", spool)
        return first

    def _json_batches(self, tables: Iterator[Table], writer: JsonWriter) -> Iterator[tuple[Encode, Rows]]:
        for table in tables:
            encode = self._json_copy(table, writer) if table.header is None else self._json(table, writer)
            yield from ((encode, rows) for rows in table.batches)

    def _json_copy(self, table: Table, writer: JsonWriter) -> Encode:
        name = self._settings.target

        def encode(rows: Rows) -> bytes:
            if self._settings.into is None and any(name in record for record in rows.cells):
                raise InputError(f"{table.name}: a record already has a field {name!r}: pass --into NAME")
            return writer.encode_copy(rows, name, self._cutter.json(rows.texts))

        return encode

    def _json(self, table: Table, writer: JsonWriter) -> Encode:
        mention_titles(table)
        name, columns = _Column(table, self._settings).name, table.columns

        def encode(rows: Rows) -> bytes:
            rows = _without_empty_rows(rows) if table.form in forms.GRIDS else rows
            pairs = zip(as_records(table, columns, rows), self._cutter.json(rows.texts), strict=True)
            return writer.encode([record | {name: tokens} for record, tokens in pairs])

        return encode

    def _filled(self, rows: Rows, column: _Column, protect: Callable[[str], str] = str) -> list[list[Cell]]:
        pairs = zip(rows.cells, self._cutter.joined(rows.texts), strict=True)
        return [column.put(row, tokens and protect(tokens)) for row, tokens in pairs]

    def _delimited(self, table: Table, column: _Column) -> tuple[Any, Encode]:
        layout = table.layout if table.form in _DELIMITED else None
        writer = DelimitedWriter(self._sink.write, self._form, layout, self._sink.starts_a_file)

        def copy(rows: Rows | RegularRows) -> bytes:
            if isinstance(rows, RegularRows):
                return writer.encode_regular(rows, *self._cutter.packed(rows.texts, rows.offsets))
            return writer.encode_copy(rows.origins, self._cutter.joined(rows.texts))

        if layout and layout.delimiter == writer.delimiter and column.is_new:
            writer.write(layout.above.encode() + writer.encode_copy([layout.header], [column.name]))
            table.batches = layout.batches_to_copy
            return writer, copy
        writer.write(
            writer.encode([*table.titles, column.put(table.header or [], kept_as_text(column.name))])
        )
        return writer, lambda rows: writer.encode(self._filled(rows, column, kept_as_text))

    def _xlsx(self, table: Table, column: _Column) -> tuple[Any, Encode]:
        from fastseg.files.tables.xlsx.copy import XlsxCopy
        from fastseg.files.tables.xlsx.writer import XlsxWriter

        def changed_cells(rows: Rows) -> list[tuple[int, str]]:
            found = zip(rows.origins, rows.cells, self._cutter.joined(rows.texts), strict=True)
            return [
                (number, tokens or "")
                for number, row, tokens in found
                if tokens or (row and not column.is_new and row[column.index] is not None)
            ]

        name = self._sink.name
        # Excel refuses a workbook with macros under another suffix.
        if table.form == forms.XLSX and (forms.suffix(table.name), forms.suffix(name)) != (".xlsm", ".xlsx"):
            title = column.name if column.is_new else None
            return XlsxCopy(self._sink, table.layout, column.index + 1, title, self._cleanup), changed_cells
        writer = XlsxWriter(self._sink, name, self._cleanup)
        writer.write([*table.titles, column.put(table.header or [], column.name)])
        return writer, lambda rows: self._filled(rows, column)

    def _parquet(self, table: Table, column: _Column) -> tuple[Any, Encode]:
        from fastseg.files.tables.parquet_writer import ParquetWriter

        def encode(rows: Rows) -> Any:
            rows = _without_empty_rows(rows)
            others, tokens = writer.encode(rows.cells), self._cutter.arrow(rows.texts)
            return (
                others.append_column(column.name, tokens)
                if column.is_new
                else others.set_column(column.index, column.name, tokens)
            )

        mention_titles(table)
        writer = ParquetWriter(self._sink, table.columns, table.kinds or [], self._cleanup)
        writer.write(encode(Rows([], [], [])))
        return writer, encode

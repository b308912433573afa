"""Write a table of one's own making, such as word counts, so that it opens rightly in Excel."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

from fastseg.files.tables import forms
from fastseg.files.tables.cells import Cell
from fastseg.files.tables.text_writers import DelimitedWriter, JsonWriter, kept_as_text

_ROWS_AT_ONCE = 1 << 14


def write_rows(
    file: Any, name: str, form: str, columns: dict[str, type], rows: Iterable[Sequence[Cell]]
) -> None:
    """`columns` gives each one's title and the type of its values."""
    with contextlib.ExitStack() as cleanup:
        writer: Any
        rows = iter(rows)
        if form == forms.PARQUET:
            from fastseg.files.tables.parquet_writer import ParquetWriter

            writer = ParquetWriter(file, list(columns), [{kind} for kind in columns.values()], cleanup)
            writer.write(writer.encode([]))
        elif form == forms.XLSX:
            from fastseg.files.tables.xlsx.writer import XlsxWriter

            writer, rows = XlsxWriter(file, name, cleanup), itertools.chain([list(columns)], rows)
        elif form in (forms.CSV, forms.TSV):
            writer = DelimitedWriter(file.write, form, None, with_mark=True)
            rows = itertools.chain([list(columns)], rows)
            rows = ([kept_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
        else:
            writer = JsonWriter(file.write, form)
            rows = (dict(zip(columns, row, strict=True)) for row in rows)  # type: ignore[misc]
        while batch := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            writer.write(writer.encode(batch))
        writer.finish()

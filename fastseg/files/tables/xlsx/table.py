"""Find the sheet and the header of a workbook's table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from fastseg.errors import InputError
from fastseg.files.notices import notify
from fastseg.files.tables import forms
from fastseg.files.tables.cells import Cell, as_text
from fastseg.files.tables.table import (
    BATCH_CELLS,
    BATCH_CHARACTERS,
    HEADER_ROWS,
    Rows,
    Table,
    column_of,
    find_header,
    likely_header,
    listed,
    no_column,
)
from fastseg.files.tables.xlsx.workbook import Sheet, Workbook

Numbered = tuple[int, list[Cell]]


class Layout(NamedTuple):
    workbook: Workbook
    sheet: Sheet
    header_row: int


def _batches(numbered: Iterator[Numbered], last: int, width: int, column: int) -> Iterator[Rows]:
    rows, size = Rows([], [], []), 0
    for number, cells in numbered:
        for origin in range(last + 1, number + 1):
            row = cells + [None] * (width - len(cells)) if origin == number else []
            text = None if not row or row[column] is None else as_text(row[column])
            rows.cells.append(row)
            rows.texts.append(text)
            rows.origins.append(origin)
            size += sum(len(cell) for cell in row if isinstance(cell, str))
            if size > BATCH_CHARACTERS or len(rows.cells) * width > BATCH_CELLS:
                yield rows
                rows, size = Rows([], [], []), 0
        last = number
    if rows.cells:
        yield rows


def _table(
    workbook: Workbook, sheet: Sheet, head: list[Numbered], rest: Iterator[Numbered], field: str
) -> Table:
    """`head` ends with the header."""
    (number, cells), width, above = head[-1], workbook.width(sheet), dict(head)
    header = cells + [None] * (width - len(cells))
    titles = [above.get(row, []) for row in range(1, number)]
    column = column_of(workbook.name, field, [*titles, header])
    batches = _batches(rest, number, width, column)
    return Table(workbook.name, forms.XLSX, batches, header, titles, Layout(workbook, sheet, number))


def read_sheet(workbook: Workbook, field: str | None, sheet_name: str | None) -> Table:
    """The table of the named sheet, or else of the first that has the field."""
    sheets = [sheet for sheet in workbook.sheets if sheet_name in (None, sheet.name)]
    if not sheets:
        names = listed(sheet.name for sheet in workbook.sheets)
        raise InputError(f"{workbook.name}: no sheet {sheet_name!r}; it has {names}")
    table, columns, others = None, [], []
    for sheet in sheets:
        rows = (row for row in workbook.rows(sheet) if row[1])
        if not (head := list(itertools.islice(rows, HEADER_ROWS))):
            continue
        cells = [row for _, row in head]
        if field is None or (index := find_header(cells, field)) is None:
            place = f" in the sheet {sheet.name!r}" * (len(sheets) > 1)
            columns.append(listed(cells[likely_header(cells)]) + place)
        elif table is None:
            table = _table(
                workbook, sheet, head[: index + 1], itertools.chain(head[index + 1 :], rows), field
            )
        else:
            others.append(sheet.name)
    if table is None:
        raise no_column(workbook.name, field, "; ".join(columns[:10]) or "none")
    if others:
        read = table.layout.sheet.name
        notify(f"{workbook.name}: reading the sheet {read!r} only; --sheet chooses another: {listed(others)}")
    return table

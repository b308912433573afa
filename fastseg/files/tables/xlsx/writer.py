"""Write a new workbook in flat memory, with XlsxWriter. Text always stays text."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import math
import tempfile
from collections.abc import Sequence
from typing import Any

from fastseg.errors import InputError
from fastseg.files.tables.cells import Cell, Literal, as_number, as_text, encoded
from fastseg.files.tables.xlsx.package import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS
from fastseg.files.tables.xlsx.workbook import needs_extra

_EXACT_INTEGERS = 10**15  # Excel keeps 15 digits
_SHOWN_IN_FULL = 10**11
_FORMATS = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
    int: "0",
}


def check_length(text: str, name: str, row: int) -> None:
    if len(text) > MAX_CELL_LENGTH // 2 and len(text.encode("utf-16-le", "replace")) > 2 * MAX_CELL_LENGTH:
        raise InputError(
            f"{name}: row {row}: Excel holds {MAX_CELL_LENGTH:,} characters in a cell: write CSV instead"
        )


def _is_excels_moment(value: Any) -> bool:
    return not (
        getattr(value, "tzinfo", None)
        or getattr(value, "microsecond", 0)
        or getattr(value, "year", 1901) < 1901
    )


class XlsxWriter:
    def __init__(self, file: Any, name: str, cleanup: contextlib.ExitStack) -> None:
        try:
            import xlsxwriter
        except ImportError:
            raise needs_extra(name) from None
        folder = cleanup.enter_context(
            tempfile.TemporaryDirectory(prefix="fastseg-", ignore_cleanup_errors=True)
        )
        self._book = xlsxwriter.Workbook(file, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        self._sheet, self._name, self._row = self._book.add_worksheet(), name, 0
        cleanup.callback(self._sheet.row_data_fh.close)
        self._sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MAX_ROWS}"})
        self._formats = {kind: self._book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}

    def encode(self, rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
        return rows

    def write(self, rows: Sequence[Sequence[Cell]]) -> None:
        for row in rows:
            if row and (self._row >= MAX_ROWS or len(row) > MAX_COLUMNS):
                limits = f"{MAX_ROWS:,} rows of {MAX_COLUMNS:,} columns"
                raise InputError(f"{self._name}: Excel holds {limits}: write CSV instead")
            for column, value in enumerate(row):
                self._write_cell(column, value)
            self._row += 1

    def _write_cell(self, column: int, value: Cell) -> None:
        if isinstance(value, Literal | decimal.Decimal):
            value = as_number(Literal(as_text(value) or "NaN"))
        kind, sheet, row = type(value), self._sheet, self._row
        if kind is bool:
            sheet.write_boolean(row, column, value)
        elif kind is int and abs(value) < _EXACT_INTEGERS:
            sheet.write_number(
                row, column, value, self._formats[int] if abs(value) >= _SHOWN_IN_FULL else None
            )
        elif kind is float and math.isfinite(value):
            sheet.write_number(row, column, value)
        elif isinstance(value, datetime.date | datetime.time) and _is_excels_moment(value):
            sheet.write_datetime(
                row, column, value, self._formats.get(kind, self._formats[datetime.datetime])
            )
        elif text := encoded(as_text(value)).decode():
            check_length(text, self._name, row + 1)
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(row, column, text)

    def finish(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None

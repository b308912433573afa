"""Write a new workbook of values in flat memory, with XlsxWriter. Text always stays text."""

from __future__ import annotations

import contextlib
import datetime
import decimal
import math
import tempfile
from collections.abc import Sequence
from typing import Any

from fastseg.errors import InputError, SettingError
from fastseg.files.tables.base_writer import TableWriter
from fastseg.files.tables.cells import Cell, Literal, as_number, as_text, encoded
from fastseg.files.tables.table import Rows, Table
from fastseg.limits import MAX_CELL_LENGTH, MAX_COLUMNS, MAX_ROWS

_EXACT_INTEGERS = 10**15  # Excel keeps 15 digits
_SHOWN_IN_FULL = 10**11
_FORMATS = {
    datetime.datetime: "yyyy-mm-dd hh:mm:ss",
    datetime.date: "yyyy-mm-dd",
    datetime.time: "hh:mm:ss",
    int: "0",
}


def _is_excels_moment(value: Any) -> bool:
    is_finer = getattr(value, "tzinfo", None) or getattr(value, "microsecond", 0)
    return not is_finer and getattr(value, "year", 1901) >= 1901


class XlsxWriter(TableWriter):
    """Each sheet of the input becomes one of the output."""

    _sheet_name: str | None = None

    def __enter__(self) -> XlsxWriter:
        if self.sink.compressor:
            raise SettingError(f"{self.sink.name}: a workbook is packed already: end the name in .xlsx")
        try:
            import xlsxwriter
        except ImportError:
            raise InputError(
                f"{self.sink.name}: writing xlsx needs a library: pip install xlsxwriter"
            ) from None
        self._folder = tempfile.TemporaryDirectory(prefix="fastseg-", ignore_cleanup_errors=True)
        settings = {"constant_memory": True, "tmpdir": self._folder.name, "use_zip64": True}
        self._book = xlsxwriter.Workbook(self.sink, settings)
        self._formats = {kind: self._book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        return self

    def encode(self, rows: Rows, added: Sequence[Sequence[Cell]]) -> list[Sequence[Cell]]:
        return list(zip(*self.placed(rows.table, self.columns(rows), added), strict=True))

    def write(self, table: Table, batch: list[Sequence[Cell]]) -> None:
        if not self.has_begun or table.sheet != self._sheet_name:
            from xlsxwriter.exceptions import XlsxWriterException

            try:
                self._sheet = self._book.add_worksheet(table.sheet)
            except XlsxWriterException:  # other programs allow names that Excel does not
                self._sheet = self._book.add_worksheet()
            self._sheet.ignore_errors({"number_stored_as_text": f"A1:XFD{MAX_ROWS}"})
            self.has_begun, self._sheet_name, self._row = True, table.sheet, 0
            batch = [*self.header(table), *batch]
        for row in batch:
            if self._row >= MAX_ROWS or len(row) > MAX_COLUMNS:
                raise self._too_much(f"{MAX_ROWS:,} rows of {MAX_COLUMNS:,} columns")
            for column, value in enumerate(row):
                self._write_cell(column, value)
            self._row += 1

    def _too_much(self, limit: str) -> InputError:
        return InputError(f"{self.sink.name}: row {self._row + 1}: Excel holds {limit}: write CSV instead")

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
        elif kind in self._formats and kind is not int and _is_excels_moment(value):
            sheet.write_datetime(row, column, value, self._formats[kind])
        elif text := encoded(as_text(value)).decode():
            if len(text) > MAX_CELL_LENGTH // 2 and len(text.encode("utf-16-le")) > 2 * MAX_CELL_LENGTH:
                raise self._too_much(f"{MAX_CELL_LENGTH:,} characters in a cell")
            if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own XML
                sheet.write_rich_string(row, column, text[0], text[1], text[2:])
            else:
                sheet.write_string(row, column, text)

    def finish(self) -> None:
        from xlsxwriter.exceptions import FileCreateError

        with self._folder:
            try:
                if not self.sink.is_abandoned:
                    self._book.close()
            except FileCreateError as error:
                raise error.args[0] from None
            finally:
                for sheet in self._book.worksheets():
                    with contextlib.suppress(OSError):
                        sheet.row_data_fh.close()

"""Read the rows of an xlsx file, with openpyxl.

Its `load_workbook` trusts the size that a sheet declares, and fails on styles that WPS and many exporters
write. So only its readers of the workbook, the shared strings and the rows are used.
"""

from __future__ import annotations

import contextlib
import datetime
import decimal
import functools
import os
import re
import warnings
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO, NamedTuple
from xml.etree import ElementTree

from fastseg.errors import FastsegError, InputError
from fastseg.files.tables.cells import Cell, as_text
from fastseg.files.tables.forms import OLD_OFFICE
from fastseg.files.tables.xlsx.package import MAX_ROWS, Package

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_CHINESE_DATE_FORMATS = {
    *range(27, 37),
    *range(50, 59),
}  # built in, such as 2024年1月5日; openpyxl lacks them
_ESCAPE = re.compile("_x(00[0-9A-Fa-f]{2}|FFF[EF])_")
_EXACT_INTEGERS = 1e21


class Sheet(NamedTuple):
    name: str
    part: str
    is_hidden: bool


def needs_extra(name: str) -> InputError:
    return InputError(f'{name}: xlsx files need libraries: pip install "fastseg-zh[xlsx]"')


@contextlib.contextmanager
def reading(name: str, *passed_on: type[Exception]) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # zipfile, expat and openpyxl have no common error for damage
        if isinstance(error, (FastsegError, MemoryError, *passed_on)):
            raise
        reason = (
            getattr(error, "strerror", None) or " ".join(str(error).split())[:200] or type(error).__name__
        )
        raise InputError(f"{name}: cannot read as xlsx: {reason}") from None


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _padded(size: int, number: float) -> str:
    return str(number).zfill(size)


class Workbook:
    """Use it as a context manager."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.fspath(path)
        with reading(self.name), contextlib.ExitStack() as on_error, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of features that openpyxl would not save
            self.stream: BinaryIO = on_error.enter_context(open(path, "rb"))
            if self.stream.read(len(OLD_OFFICE)) == OLD_OFFICE:
                raise InputError(
                    f"{self.name}: in the old .xls format, or locked by a password: save it as plain xlsx"
                )
            self.package = Package(self.stream, self.name)
            self._read_parts()
            on_error.pop_all()

    def __enter__(self) -> Workbook:
        return self

    def __exit__(self, *details: object) -> None:
        self.stream.close()

    def _read_parts(self) -> None:
        if not any(part.startswith("xl/") for part in self.package.namelist()):
            raise InputError(f"{self.name}: not an xlsx file, but another zip archive or Office document")
        try:
            from openpyxl.reader.excel import ExcelReader
            from openpyxl.xml.constants import SHARED_STRINGS, STYLES_TYPE
        except ImportError:
            raise needs_extra(self.name) from None
        reader = ExcelReader(self.stream, read_only=True, data_only=True, keep_links=False)
        reader.archive = self.package
        reader.read_manifest()
        if strings := reader.package.find(SHARED_STRINGS):
            self.package.survey(strings.PartName[1:], "si")
        reader.read_strings()
        reader.read_workbook()
        self._strings, self._epoch = reader.shared_strings, reader.wb.epoch
        self._is_calculated = b'fullCalcOnLoad="1"' not in self.package.read(reader.parser.workbook_part_name)
        self.sheets = [
            Sheet(sheet.name, link.target, sheet.state != "visible")
            for sheet, link in reader.parser.find_sheets()
            if link.Type.endswith("/worksheet")
        ]
        if not self.sheets:
            raise InputError(
                f"{self.name}: it has no sheet, or is Strict Open XML: save it as a plain workbook"
            )
        self.sheets.sort(key=lambda sheet: sheet.is_hidden)
        styles = reader.package.find(STYLES_TYPE)
        self._meanings = self._read_styles(styles.PartName[1:]) if styles else {}

    def _read_styles(self, part: str) -> dict[int, Callable[[float], Cell]]:
        """For the styles under which a number means a date or a code with leading zeros, how to read it."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

        root = ElementTree.fromstring(self.package.read(part))
        codes = BUILTIN_FORMATS | dict.fromkeys(_CHINESE_DATE_FORMATS, "yyyy-mm-dd")
        for entry in root.iterfind(f"{_MAIN}numFmts/*"):
            codes[int(entry.get("numFmtId", 0))] = entry.get("formatCode", "")[:255]
        meanings: dict[int, Callable[[float], Cell]] = {}
        for index, style in enumerate(root.iterfind(f"{_MAIN}cellXfs/*")):
            code = codes.get(int(style.get("numFmtId", 0)), "")
            if is_timedelta_format(code):
                meanings[index] = lambda days: datetime.timedelta(milliseconds=round(days * 86_400_000))
            elif is_date_format(code):
                meanings[index] = self._date
            elif re.fullmatch("00+", code):
                meanings[index] = functools.partial(_padded, len(code))
        return meanings

    def _date(self, days: float) -> Cell:
        from openpyxl.utils.datetime import from_excel

        moment = from_excel(days, self._epoch)
        return moment.date() if isinstance(days, int) and isinstance(moment, datetime.datetime) else moment

    def width(self, sheet: Sheet) -> int:
        with reading(self.name):
            return self.package.survey(sheet.part, "row")

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
        """The rows that the file holds, each with its number and up to its last value."""
        from openpyxl.worksheet._reader import WorkSheetParser

        width, last = self.width(sheet), 0
        with reading(self.name), self.package.open(sheet.part) as part:
            parser = WorkSheetParser(part, self._strings, data_only=True)
            for element in _row_elements(part):
                number, found = parser.parse_row(element)
                parser.row_dimensions.clear()
                if not last < number <= MAX_ROWS:
                    raise InputError(
                        f"{self.name}: row {number}: out of order, or past the limit of {MAX_ROWS:,}"
                    )
                last = number
                cells: list[Cell] = []
                for cell, node in zip(found, element, strict=True):
                    if (
                        0 < (column := cell["column"]) <= width
                        and (value := self._value(cell, node)) is not None
                    ):
                        cells += [None] * (column - len(cells))
                        cells[column - 1] = value
                yield number, cells

    def _value(self, cell: dict[str, Any], node: ElementTree.Element) -> Cell:
        value = cell["value"]
        if isinstance(value, str):
            return _unescaped(value)
        # pandas saves a text that starts with = as a formula, with no result or a false 0.
        has_no_result = (
            cell["data_type"] != "str" if value is None else value == 0 and not self._is_calculated
        )
        if has_no_result and (formula := node.findtext(f"{_MAIN}f")):
            return f"={formula}"
        if value is None:
            return None
        if isinstance(value, float) and value.is_integer() and abs(value) < _EXACT_INTEGERS:
            value = int(decimal.Decimal(repr(value)))  # 1.101E+17 as Excel shows it: zeros, not noise
        if cell["data_type"] == "n" and cell["style_id"] in self._meanings:
            with contextlib.suppress(OverflowError, ValueError):
                return self._meanings[cell["style_id"]](value)
        return value


def _row_elements(part: Any) -> Iterator[ElementTree.Element]:
    """Each is let go of once it is read."""
    parents: list[ElementTree.Element] = []
    for event, element in ElementTree.iterparse(part, ("start", "end")):
        if event == "start":
            parents.append(element)
            continue
        parents.pop()
        if element.tag == f"{_MAIN}sheetData":
            return
        if len(parents) == 2:
            if element.tag == f"{_MAIN}row":
                yield element
            parents[1].clear()


def read_rows(path: str | os.PathLike[str]) -> Iterator[list[str]]:
    """The first sheet that holds anything, as text. Row N is the Nth item; an empty row is an empty list."""
    with Workbook(path) as workbook:
        last = 0
        for sheet in workbook.sheets:
            for number, cells in workbook.rows(sheet):
                if cells:
                    yield from ([] for _ in range(last + 1, number))
                    yield list(map(as_text, cells))
                    last = number
            if last:
                return

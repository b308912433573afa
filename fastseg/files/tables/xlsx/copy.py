"""Copy a workbook with one column set.

A library would load the workbook and save what it understood, without the results of formulas, the charts or
the pictures. So the new cells are spliced into the sheet's XML, and every other byte is kept.
"""

from __future__ import annotations

import contextlib
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

from fastseg.errors import InputError
from fastseg.files.tables.xlsx.package import MAX_COLUMNS, READ_SIZE, column_number
from fastseg.files.tables.xlsx.table import Layout
from fastseg.files.tables.xlsx.workbook import reading
from fastseg.files.tables.xlsx.writer import check_length

_ROW_START = re.compile(rb"<(\w+:|)row\b([^>]*?)(/?)>")
_CELL = re.compile(rb"<(?:\w+:)?c\b([^>]*?)(?:/>|>.*?</(?:\w+:)?c>)", re.DOTALL)
_REFERENCE = re.compile(rb"""\sr\s*=\s*["'](\w+)""")
_STYLE = re.compile(rb' s="\d+"')
_SPANS = re.compile(rb' spans="[^"]*"')
_FORMULA = re.compile(rb"<(\w+:)?f\b")
_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="(?:\w+:([A-Z]+)\d+|\w*)" ?/>')
_NOT_XML = re.compile("[\0-\b\v-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _escaped(text: str) -> bytes:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text).encode(errors="backslashreplace")


def _segments(part: IO[bytes]) -> Iterator[tuple[bytes, re.Match[bytes] | None, bytes]]:
    """The XML before each row, the row's opening tag, and its cells. The closing tag starts what follows."""
    data = b""
    while more := part.read(READ_SIZE):
        data, at = data + more, 0
        while start := _ROW_START.search(data, at):
            if (end := start.end() if start[3] else data.find(b"</%srow" % start[1], start.end())) < 0:
                break
            yield data[at : start.start()], start, data[start.end() : end]
            at = end
        data = data[at:]
    yield data, None, b""


class XlsxCopy:
    """`column` counts from 1. `title` is for its header, if it is new."""

    def __init__(
        self, file: Any, layout: Layout, column: int, title: str | None, cleanup: contextlib.ExitStack
    ) -> None:
        from openpyxl.utils import get_column_letter

        self._name, self._package = layout.workbook.name, layout.workbook.package
        if column > MAX_COLUMNS:
            raise InputError(f"{self._name}: the sheet has no room for another column")
        self._column, self._letters = column, get_column_letter(column).encode()
        self._header_row, self._row = layout.header_row, 0
        self._lists_formulas = "xl/calcChain.xml" in self._package.namelist()
        self._archive = cleanup.enter_context(
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3)
        )
        for name in dict.fromkeys(self._package.namelist()):
            if name != layout.sheet.part and not name.endswith("/"):
                with (
                    reading(self._name, OSError),
                    self._package.unchecked(name) as old,
                    self._new_part(name) as new,
                ):
                    shutil.copyfileobj(old, new)
        self._segments = _segments(cleanup.enter_context(self._package.open(layout.sheet.part)))
        self._sheet = cleanup.enter_context(self._new_part(layout.sheet.part))
        if title is not None:
            self.write([(layout.header_row, title)])

    def _new_part(self, name: str) -> IO[bytes]:
        may_be_huge = self._package.getinfo(name).file_size > zipfile.ZIP64_LIMIT // 4  # type: ignore[attr-defined]
        return self._archive.open(name, "w", force_zip64=may_be_huge)

    def write(self, cells: Iterable[tuple[int, str]]) -> None:
        """Each is a row's number, in order, and its text."""
        parts: list[bytes] = []
        for number, text in cells:
            check_length(text, self._name, number)
            for before, start, content in self._segments:
                parts.append(before if self._row else _DIMENSION.sub(self._widened, before, 1))
                if start is None:
                    raise InputError(
                        f"{self._name}: row {number}: cannot add a cell to its XML: write CSV instead"
                    )
                reference = _REFERENCE.search(start[2])
                self._row = int(reference[1]) if reference and reference[1].isdigit() else self._row + 1
                if self._row == number and not start[3]:
                    parts += _SPANS.sub(b"", start[0]), self._with_cell(content, start[1], text)
                    break
                parts += start[0], content
        self._sheet.write(b"".join(parts))

    def _widened(self, dimension: re.Match[bytes]) -> bytes:
        """Some readers stop at the size that a sheet declares. One of a single cell is false, and goes."""
        if not dimension[1]:
            return b""
        is_wide = column_number(dimension[1].decode()) >= self._column
        at = dimension.start(1) - dimension.start()
        return (
            dimension[0]
            if is_wide
            else dimension[0][:at] + self._letters + dimension[0][at + len(dimension[1]) :]
        )

    def _with_cell(self, content: bytes, prefix: bytes, text: str) -> bytes:
        start = end = column = 0
        style = None
        for cell in _CELL.finditer(content):
            reference = _REFERENCE.search(cell[1])
            column = column_number(reference[1].decode()) if reference else column + 1
            if column > self._column:
                break
            if (
                column == self._column or self._row == self._header_row
            ):  # a new title looks like its neighbour
                style = _STYLE.search(cell[1])
            start, end = cell.start() if column == self._column else cell.end(), cell.end()
        if self._lists_formulas and _FORMULA.search(content, start, end):
            place = f"{self._letters.decode()}{self._row}"
            raise InputError(f"{self._name}: the cell {place} holds a formula: give --into a new column")
        new = b'<%sc r="%s%d"%s t="inlineStr">' % (
            prefix,
            self._letters,
            self._row,
            style[0] if style else b"",
        )
        new += b'<%sis><%st xml:space="preserve">%s</%st></%sis></%sc>' % (
            prefix,
            prefix,
            _escaped(text),
            *[prefix] * 3,
        )
        return content[:start] + new + content[end:]

    def finish(self) -> None:
        for before, start, content in self._segments:
            self._sheet.write(before + (start[0] if start else b"") + content)
        self._sheet.close()
        self._archive.close()

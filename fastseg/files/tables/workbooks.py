"""Read the values of xlsx, xls, xlsb and ods workbooks with python-calamine."""

from __future__ import annotations

import contextlib
import decimal
import itertools
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from fastseg.errors import InputError
from fastseg.files.decoding import BLOCK_SIZE
from fastseg.files.tables import forms
from fastseg.files.tables.cells import Cell
from fastseg.files.tables.header import (
    HEADER_ROWS,
    headers,
    likely_header,
    numbered_header,
    without_repeated_header,
)
from fastseg.files.tables.settings import Reading
from fastseg.files.tables.table import BATCH_CELLS, Rows, Table, columns_named, listed, no_column
from fastseg.limits import MAX_PACKING, MAX_UNPACKED_BYTES

_ALWAYS_ALLOWED = 128 << 20
_CELL_BYTES = 32  # in calamine, which holds the whole rectangle around a sheet's values
_PIECE = 1 << 22
_ROW_BYTES = 200  # a guess, for the size of a batch
_TEXT_END = re.compile(rb"</(?:\w+:)?si>")
_SHARED = re.compile(rb't="s"[^<]*<(?:\w+:)?v>(\d{1,9})<')
_PLACE = re.compile(rb' r="[A-Z]*(\d{1,9})"')
_WIDE = re.compile(rb' r="([A-Z]{2,3})\d+"[^<>/]*><(?!/)')  # a cell with a value, beyond column Z
_NARROW = 26


def _check_size(stream: IO[bytes], name: str) -> None:
    """calamine ends the process when memory runs out, so first measure what an archive would take."""
    limit = min(MAX_UNPACKED_BYTES, max(MAX_PACKING * stream.seek(0, 2), _ALWAYS_ALLOWED))

    def check(size: int, what: str) -> None:
        if size > limit:
            raise InputError(
                f"{name}: {what} {size >> 20:,} MiB, past the limit of {MAX_UNPACKED_BYTES >> 30} GiB "
                f"or {MAX_PACKING} times the file's size: save it as CSV"
            )

    with zipfile.ZipFile(stream) as archive:
        check(size := sum(part.file_size for part in archive.infolist()), "it unpacks to")
        lengths, total = [0], 0
        for part in sorted(archive.infolist(), key=lambda part: "sharedstrings" not in part.filename.lower()):
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is packed in a way that spreadsheets do not use")
            width, height, longest, unpacked = _NARROW, 0, max(lengths), archive.open(part)
            while piece := unpacked.read(_PIECE):  # which fails if a part is larger than it says
                if "sharedstrings" in part.filename.lower():
                    first, *others = map(len, _TEXT_END.split(piece.replace(b"si/>", b"</si>")))
                    lengths[-1:] = lengths[-1] + first, *others
                    continue
                if piece.count(b't="s"') * longest * size > limit * len(piece):  # it may pass its share
                    total += sum(lengths[at] for at in map(int, _SHARED.findall(piece)) if at < len(lengths))
                width = max([width, *map(_column_number, set(_WIDE.findall(piece)))])
                last_value = max(piece.rfind(b"v>"), piece.rfind(b"is>"), 0)
                if place := _PLACE.match(piece, max(piece.rfind(b' r="', 0, last_value), 0)):
                    height = max(height, int(place[1]))
                check(total, "its cells repeat texts that come to")
                far = f"its values span {height:,} rows and up to {width:,} columns, or"
                check(width * height * _CELL_BYTES, far)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@contextlib.contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        is_damage = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if not is_damage or isinstance(error, InputError | MemoryError):
            raise
        raise InputError(f"{name}: cannot read as a workbook: {error}") from None


def _rows(sheet: Any, name: str) -> Iterator[list[Cell]]:
    with _reading(name):
        margin: list[Cell] = [""] * (sheet.start or (0, 0))[1]
        for row in sheet.iter_rows() if sheet.start else ():
            for place, cell in enumerate(row):  # every number is a float, of which Excel shows 15 digits
                if type(cell) is float and cell.is_integer():
                    row[place] = int(cell if -1e15 < cell < 1e15 else decimal.Decimal(f"{cell:.15g}"))
            yield margin + row if margin else row


def sheets(
    path: str | os.PathLike[str], wanted: str | None = None
) -> Iterator[tuple[str, Iterator[list[Cell]]]]:
    """The name and the rows of each visible sheet, or of the one that is `wanted`.

    The rows start at A1 and are equally long. A cell that is empty or holds an error is "".
    """
    name = os.fspath(path)
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
    except ImportError:
        raise InputError(f"{name}: workbooks need a library: pip install python-calamine") from None
    with _reading(name), open(name, "rb") as stream:
        if stream.read(2) == b"PK":
            _check_size(stream, name)
        stream.seek(0)
        book = CalamineWorkbook.from_filelike(stream)  # by its content, whatever its name
    found = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is not None and wanted not in (titles := [sheet.name for sheet in found]):
        raise InputError(f"{name}: no sheet {wanted!r}; it has {', '.join(titles)}")
    for sheet in found:
        if sheet.name == wanted or (wanted is None and sheet.visible == SheetVisibleEnum.Visible):
            with _reading(name), warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # of an argument that older releases lack
                rows = _rows(book.get_sheet_by_name(sheet.name), name)
            yield sheet.name, rows


def _table(path: str, sheet: str, head: list[list[Cell]], index: int, reading: Reading) -> Table:
    header = head[index] if reading.has_header else numbered_header(len(head[0]))
    table = Table(path, forms.XLSX, reading.field, header)
    table.sheet, table.shows_header, table.titles = sheet, reading.has_header, head[: max(index, 0)]
    return table


def _batches(table: Table, rows: Iterator[list[Cell]], reading: Reading) -> Iterator[Rows]:
    header = table.header or ()
    if untitled := [place for place, title in enumerate(header) if title == ""]:  # leave out empty columns
        rows = iter(body := list(rows))
        empty = {place for place in untitled if all(row[place] == "" for row in (*table.titles, *body))}
        kept = [place for place in range(len(header)) if place not in empty]
        table.header, *table.titles = ([row[place] for place in kept] for row in (header, *table.titles))
        rows = ([row[place] for place in kept] for row in rows)
    count = min(BATCH_CELLS // len(table.columns), (reading.batch_bytes or BLOCK_SIZE) // _ROW_BYTES) + 1
    yield Rows(table, [])
    while cells := list(itertools.islice(rows, count)):
        yield without_repeated_header(Rows(table, cells))


def read_workbook(path: str, reading: Reading) -> Iterator[Rows]:
    """Every visible sheet that has the field, or the one that was asked for."""
    found, columns, doubtful = [], [], []
    for sheet, rows in sheets(path, reading.sheet):
        if not (head := list(itertools.islice(rows, HEADER_ROWS))):
            continue
        _, index = max(headers(head, reading.field), default=(None, None)) if reading.has_header else (0, -1)
        if index is None:
            columns.append(f"{listed(likely_header(head))} in the sheet {sheet!r}")
            doubtful += [sheet] * any(columns_named(reading.field, row) for row in head)
        else:
            found.append(
                (_table(path, sheet, head, index, reading), itertools.chain(head[index + 1 :], rows))
            )
    if not found:
        raise no_column(path, reading.field, "; ".join(columns[:10]) or "none")
    if doubtful:  # leaving it out might lose its rows
        raise InputError(
            f"{path}: the sheet {doubtful[0]!r} has {reading.field!r} under a full row, so not as a header: "
            "delete the rows above it, or choose a --sheet"
        )
    for table, rows in found:
        table.is_alone = len(found) == 1
        yield from _batches(table, rows, reading)

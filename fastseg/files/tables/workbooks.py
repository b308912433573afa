"""Read the values of xlsx, xls, xlsb and ods workbooks with python-calamine."""

from __future__ import annotations

import collections
import contextlib
import decimal
import os
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

from fastseg.errors import InputError
from fastseg.files.tables.cells import Cell
from fastseg.limits import MAX_PACKING, MAX_UNPACKED_BYTES

_ALWAYS_ALLOWED = 128 << 20
_CELL_BYTES = 32  # in calamine, which holds the whole rectangle around a sheet's values
_PIECE = 1 << 22
_TEXT_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si/>")
_SHARED = re.compile(rb't="s"[^<]*<(?:\w+:)?v>(\d{1,9})<')
_FILLED = re.compile(rb' r="([A-Z]{1,3})(\d{1,9})"[^<>/]*><(?!/)')


def _pieces(part: IO[bytes]) -> Iterator[bytes]:
    while piece := part.read(_PIECE):
        yield piece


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
        check(sum(part.file_size for part in archive.infolist()), "it unpacks to")
        lengths, total = [0], 0
        for part in sorted(archive.infolist(), key=lambda part: "sharedstrings" not in part.filename.lower()):
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("it is packed in a way that spreadsheets do not use")
            width = height = 0
            for piece in _pieces(archive.open(part)):  # which fails if a part is larger than it says
                if "sharedstrings" in part.filename.lower():
                    first, *others = map(len, _TEXT_END.split(piece))
                    lengths[-1:] = lengths[-1] + first, *others
                    continue
                uses = collections.Counter(map(int, _SHARED.findall(piece)))
                total += sum(lengths[index] * uses[index] for index in uses if index < len(lengths))
                if places := _FILLED.findall(piece):
                    width = max(width, *map(_column_number, {letters for letters, _ in places}))
                    height = max(height, int(places[-1][1]))
                check(total, "its cells repeat texts that come to")
                check(
                    width * height * _CELL_BYTES,
                    f"a value in column {width:,} or row {height:,} makes a sheet of",
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


@contextlib.contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of an argument that older releases lack
            yield
    except BaseException as error:
        is_damage = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if not is_damage or isinstance(error, InputError | MemoryError):
            raise
        raise InputError(f"{name}: cannot read as a workbook: {error}") from None


def _whole(number: float) -> Cell:
    """A workbook holds every number as a float, of which Excel shows 15 digits."""
    return int(number) if abs(number) < 1e15 else int(decimal.Decimal(f"{number:.15g}"))


def _rows(sheet: Any, name: str) -> Iterator[list[Cell]]:
    with _reading(name):
        rows = sheet.to_python(skip_empty_area=False)[::-1]
    while rows:
        yield [_whole(cell) if type(cell) is float and cell.is_integer() else cell for cell in rows.pop()]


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
            with _reading(name):
                rows = _rows(book.get_sheet_by_name(sheet.name), name)
            yield sheet.name, rows

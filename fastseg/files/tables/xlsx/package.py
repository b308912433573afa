"""The zip archive of an xlsx file. Each part is measured against the limits before anything holds it."""

from __future__ import annotations

import zipfile
from typing import IO, Any, BinaryIO
from xml.parsers import expat

from fastseg.errors import InputError

MAX_ROWS, MAX_COLUMNS, MAX_CELL_LENGTH = 1_048_576, 16_384, 32_767  # Excel's own
MAX_UNPACKED_BYTES = 2 << 30
MAX_PACKING = 200  # real sheets pack 5 to 30 times
_ANY_PACKING_BYTES = 16 << 20
MAX_DEPTH = 64
MAX_SHARED_STRINGS = 8_000_000
MAX_SHARED_BYTES = 512 << 20
# These two bound what is held as a tree: a row, a shared string, or the whole of any other part.
MAX_HELD_BYTES = 32 << 20
MAX_HELD_ELEMENTS = 500_000
READ_SIZE = 1 << 20


def column_number(reference: str) -> int:
    """1 for A7, 27 for AA7."""
    number = 0
    for letter in reference.rstrip("0123456789")[:4].upper():
        number = 26 * number + ord(letter) - 64
    return number


class _Survey:
    """Reads a part and keeps nothing. `unit` is the element that its reader takes one at a time."""

    def __init__(self, name: str, unit: str | None) -> None:
        self.width = 0  # of a sheet: its last column with a value
        self._name, self._unit = name, unit
        self._depth = self._held = self._held_from = self._units = self._column = 0
        self._parser = parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.StartDoctypeDeclHandler = self._refuse_entities

    def read(self, part: IO[bytes]) -> None:
        size = 0
        while data := part.read(READ_SIZE):
            self._parser.Parse(data)
            size += len(data)
            if size - self._held_from > MAX_HELD_BYTES:
                raise self._past(f"{MAX_HELD_BYTES >> 20} MiB in one row or part")
            if self._unit == "row" and self._units > MAX_ROWS:
                raise self._past(f"{MAX_ROWS:,} rows")
            if self._unit == "si" and (size > MAX_SHARED_BYTES or self._units > MAX_SHARED_STRINGS):
                raise self._past(
                    f"{MAX_SHARED_STRINGS:,} different texts, or {MAX_SHARED_BYTES >> 20} MiB of them"
                )
        self._parser.Parse(b"", True)
        if self.width > MAX_COLUMNS:
            raise self._past(f"{MAX_COLUMNS:,} columns")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        self._held += 1
        if self._depth > MAX_DEPTH or self._held > MAX_HELD_ELEMENTS:
            raise self._past(
                f"{MAX_DEPTH} levels of XML, or {MAX_HELD_ELEMENTS:,} elements in one row or part"
            )
        if self._depth == 4:  # a cell
            self._column = column_number(attributes["r"]) if "r" in attributes else self._column + 1
        elif self._depth == 5 and self._column > self.width and tag.endswith((" v", " is", " f")):
            self.width = self._column

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._depth == (2 if self._unit == "row" else 1) and tag.rpartition(" ")[2] == self._unit:
            self._units += 1
            self._held, self._held_from, self._column = 0, self._parser.CurrentByteIndex, 0

    def _refuse_entities(self, *declaration: object) -> None:
        raise InputError(f"{self._name}: it declares XML entities, which no spreadsheet does")

    def _past(self, limit: str) -> InputError:
        return InputError(f"{self._name}: past the limit of {limit}")


class Package(zipfile.ZipFile):
    def __init__(self, stream: BinaryIO, name: str) -> None:
        super().__init__(stream)
        self._name = name
        self._widths: dict[str, int] = {}
        # zipfile gives no more of a part than the size that it declares.
        unpacked = sum(part.file_size for part in self.infolist())
        if unpacked > min(MAX_UNPACKED_BYTES, max(MAX_PACKING * stream.seek(0, 2), _ANY_PACKING_BYTES)):
            raise InputError(
                f"{name}: it unpacks to {unpacked >> 20:,} MiB, past the limit of "
                f"{MAX_UNPACKED_BYTES >> 30} GiB or {MAX_PACKING} times its size: save it as CSV"
            )
        if any(
            part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.infolist()
        ):
            raise InputError(f"{name}: not an xlsx file: it is packed in a way that spreadsheets do not use")

    def survey(self, part: str, unit: str | None = None) -> int:
        """Check a part of XML, once. For a sheet, return how many columns it has."""
        if part not in self._widths:
            survey = _Survey(self._name, unit)
            with self.unchecked(part) as stream:
                survey.read(stream)
            self._widths[part] = survey.width
        return self._widths[part]

    def unchecked(self, part: str) -> IO[bytes]:
        return super().open(part)

    def open(self, name: Any, *arguments: Any, **how: Any) -> IO[bytes]:
        """What openpyxl calls."""
        self.survey(name)
        return self.unchecked(name)

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        with self.open(name) as part:
            return part.read(MAX_HELD_BYTES)

"""Read JSON Lines, and a JSON array of objects as if it were those. Numbers keep their digits."""

from __future__ import annotations

import functools
import json
import re
from collections.abc import Iterator

from fastseg.errors import InputError
from fastseg.files.decoding import BLOCK_SIZE, Block, TextFile
from fastseg.files.tables import forms
from fastseg.files.tables.cells import Cell, Literal, as_text
from fastseg.files.tables.settings import Reading
from fastseg.files.tables.table import Rows, Table, listed, no_column
from fastseg.limits import MAX_RECORD_DEPTH

_decoder = json.JSONDecoder(parse_int=Literal, parse_float=Literal, parse_constant=Literal)
_find_mark = re.compile("[^ \t\r\n\ufeff]").search
_TOO_DEEP = f"nested past the limit of {MAX_RECORD_DEPTH} levels"
_LONGEST_TOKEN = 16  # but for strings, of those that are not JSON when cut short


def _is_too_deep(record: dict[str, Cell]) -> bool:
    level: list[Cell] = [record]
    for _ in range(MAX_RECORD_DEPTH):
        items = (item for value in level for item in (value.values() if isinstance(value, dict) else value))
        level = [item for item in items if isinstance(item, dict | list)]
    return bool(level)


def _value(record: Cell, field: str) -> Cell:
    """`meta.text` is that key, or else `text` inside `meta`. Raises KeyError."""
    if isinstance(record, dict) and field in record:
        return record[field]
    outer, dot, inner = field.partition(".")
    if not (dot and isinstance(record, dict)):
        raise KeyError(field)
    return None if record[outer] is None else _value(record[outer], inner)


def _parsed(line: bytes, field: str, by: str | None) -> dict[str, Cell]:
    """Raises a ValueError that says what is wrong."""
    try:
        record = _decoder.decode(line.decode().strip())
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON: {error.msg.removesuffix(' at')} (column {error.colno})") from None
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    if not isinstance(record, dict):
        raise ValueError("expected a JSON object")
    if line.count(b"{") + line.count(b"[") > MAX_RECORD_DEPTH and _is_too_deep(record):
        raise ValueError(_TOO_DEEP)
    for name in filter(None, (by, field)):
        try:
            value = _value(record, name)
        except KeyError:
            raise ValueError(f"no field {name!r}; the record has {listed(record)}") from None
        if name == field and isinstance(value, bool | list | dict):
            hint = " (pandas writes a table with orient='records')" * (not isinstance(value, bool))
            raise ValueError(f"the field {name!r} is not a string{hint}")
    return record


class JsonRows(Rows):
    """A record on each line. They are parsed only if asked for, since a kernel can copy them."""

    def __init__(self, table: Table, block: Block, by: str | None, unit: str) -> None:
        self.table, self.block, self.pauses, self.written = table, block, block.pauses, None
        self._by, self._unit = by, unit

    @property
    def size(self) -> int:
        return len(self.block.raw)

    @functools.cached_property
    def lines(self) -> list[bytes]:
        return [line for line in self.block.tidy().split(b"\n") if line.strip()]

    @functools.cached_property
    def cells(self) -> list[dict[str, Cell]]:  # type: ignore[override]
        records = []
        for number, line in enumerate(self.block.tidy().split(b"\n"), self.block.line):
            try:
                if line.strip():
                    records.append(_parsed(line, self.table.field or "", self._by))
            except ValueError as error:
                self.block.text()  # an invalid byte has a message of its own
                place = f"{self.table.name}: {self._unit} {number}"
                raise InputError(f"{place}: {error}; --skip-invalid leaves out such records") from None
        return records

    def column(self, title: str | None) -> list[str | None]:
        values = [_value(record, title or "") for record in self.cells]
        return [
            None if value is None or (type(value) is Literal and value == "NaN") else str(as_text(value))
            for value in values
        ]

    def records(self) -> list[dict[str, Cell]]:
        return self.cells


class _Scanner:
    """Finds where each record ends. ijson is no help: it refuses NaN, and turns half an emoji into `?`."""

    def __init__(self, file: TextFile, limit: int) -> None:
        self._name, self._pieces, self._limit = file.name, file.pieces(), limit
        self._text, self._at, self._lines_before, self._count = "", 0, 0, 0

    def _read_more(self) -> bool:
        """At least as much as is in hand, so that parsing an open record again stays linear."""
        self._lines_before += self._text.count("\n", 0, self._at)
        self._text, self._at = self._text[self._at :], 0
        held = len(self._text)
        while len(self._text) <= 2 * held and (piece := next(self._pieces, None)) is not None:
            self._text += piece
        return len(self._text) > held

    def _mark(self) -> str:
        """The next character that is not whitespace, or nothing at the end."""
        while not (found := _find_mark(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def _take(self, mark: str) -> bool:
        found = self._mark() == mark
        self._at += found
        return found

    def _record(self) -> str:
        self._count += 1
        if not self._mark():
            raise self._error("the file ends inside the array")
        while True:
            try:
                start, self._at = self._at, _decoder.raw_decode(self._text, self._at)[1]
                text = self._text[start : self._at]
                return re.sub(r"[\r\n]\s*", " ", text) if "\n" in text or "\r" in text else text
            except RecursionError:
                raise self._error(_TOO_DEEP) from None
            except json.JSONDecodeError as error:
                is_open = error.msg.startswith("Unterminated") or error.pos > len(self._text) - _LONGEST_TOKEN
                if is_open and len(self._text) - self._at > self._limit:
                    raise self._error(
                        f"past the limit of {self._limit >> 20} MiB; --max-line raises it"
                    ) from None
                offset = error.pos - self._at
                if not (is_open and self._read_more()):
                    self._at += offset
                    raise self._error(f"not JSON: {error.msg.removesuffix(' at')}") from None

    def _records(self) -> Iterator[str]:
        """Several arrays may follow one another, as in joined files, and so may objects, as from jq."""
        while mark := self._mark():
            if mark == "{":
                yield self._record()
                continue
            if not self._take("["):
                raise self._error("not JSON: something follows the array")
            while not self._take("]"):
                yield self._record()
                if not self._take(",") and self._mark() not in "]":
                    raise self._error("not JSON: expected , or ] after it")

    def blocks(self, size: int) -> Iterator[Block]:
        data, first = bytearray(), 1
        for record in self._records():
            data += record.encode("utf-8", "backslashreplace") + b"\n"
            if len(data) > size:
                yield Block(self._name, bytes(data), first)
                data, first = bytearray(), self._count + 1
        yield Block(self._name, bytes(data), first)

    def _error(self, problem: str) -> InputError:
        line = self._lines_before + self._text.count("\n", 0, self._at) + 1
        return InputError(f"{self._name}: line {line}, record {self._count}: {problem}")


def read_json(file: TextFile, form: str, reading: Reading, notes: list[str]) -> Iterator[Rows]:
    """`notes` gets one on the records that were left out."""
    table, blocks, unit = (
        Table(file.name, form, reading.field, None),
        file.blocks(reading.batch_bytes),
        "line",
    )
    if form == forms.JSON or re.match(r"\s*\{[ \t]*[\r\n]", file.head):
        blocks, unit = (
            _Scanner(file, reading.max_line_bytes).blocks(reading.batch_bytes or BLOCK_SIZE),
            "record",
        )
    if reading.field is None:
        first = (JsonRows(table, block, None, unit).cells for block in blocks)
        raise no_column(file.name, None, listed(next(filter(None, first), [()])[0]))
    skipped, kept, first_fault = 0, 0, ""
    yield JsonRows(table, Block(file.name, b"", 1), reading.by, unit)
    for block in blocks:
        if reading.skips_invalid:
            valid = []
            for number, line in enumerate(block.tidy().split(b"\n"), block.line):
                try:
                    valid += [line + b"\n"] * bool(line.strip() and _parsed(line, reading.field, reading.by))
                except ValueError as error:
                    skipped, first_fault = skipped + 1, first_fault or f"{unit} {number}: {error}"
            block, kept = Block(file.name, b"".join(valid), block.line, 0, block.pauses), kept + len(valid)
        yield JsonRows(table, block, reading.by, unit)
        del block
    if skipped and not kept:  # more likely a wrong field
        raise InputError(f"{file.name}: {first_fault}; no record is valid")
    if skipped:
        notes.append(f"left out {skipped:,} invalid record{'s' * (skipped > 1)}, the first at {first_fault}")

"""Read a JSON array of objects, or JSON Lines, a record at a time. Numbers keep their digits."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from fastseg.errors import InputError
from fastseg.files.tables import forms
from fastseg.files.tables.cells import Literal
from fastseg.files.tables.table import BATCH_CHARACTERS, Rows, Table, listed

MAX_DEPTH = 100
_decode = json.JSONDecoder(parse_int=Literal, parse_float=Literal, parse_constant=Literal).raw_decode
_find_mark = re.compile("[^ \t\r\n\ufeff]").search


def _is_too_deep(record: dict[str, Any]) -> bool:
    level: list[Any] = [record]
    for _ in range(MAX_DEPTH):
        items = (item for value in level for item in (value.values() if isinstance(value, dict) else value))
        level = [item for item in items if isinstance(item, dict | list)]
    return bool(level)


class _Scanner:
    """`pieces` end between JSON's tokens, or inside a string."""

    def __init__(self, name: str, pieces: Iterator[str], limit: int) -> None:
        self._name, self._pieces, self._limit = name, pieces, limit
        self._text, self._at, self._lines_before = "", 0, 0
        self.count = 0

    def _read_more(self) -> bool:
        """At least as much as is in hand, so that parsing an open record again stays linear."""
        self._lines_before += self._text.count("\n", 0, self._at)
        self._text, self._at = self._text[self._at :], 0
        held = len(self._text)
        while len(self._text) <= 2 * held and (piece := next(self._pieces, None)) is not None:
            self._text += piece
        return len(self._text) > held

    def mark(self) -> str:
        """The next character that is not whitespace, or nothing at the end."""
        while not (found := _find_mark(self._text, self._at)):
            self._at = len(self._text)
            if not self._read_more():
                return ""
        self._at = found.start()
        return found[0]

    def take(self, mark: str) -> bool:
        found = self.mark() == mark
        self._at += found
        return found

    def record(self) -> tuple[dict[str, Any], str]:
        """The next object, and its text."""
        self.count += 1
        if (mark := self.mark()) != "{":
            raise self.error("expected a JSON object" if mark else "the file ends inside the array")
        while True:
            try:
                record, end = _decode(self._text, self._at)
                break
            except RecursionError:
                raise self.error(f"nested past the limit of {MAX_DEPTH} levels") from None
            except json.JSONDecodeError as error:
                is_open = error.msg.startswith("Unterminated") or not _find_mark(self._text, error.pos)
                if is_open and len(self._text) - self._at > self._limit:
                    raise self.error(
                        f"past the limit of {self._limit >> 20} MiB; --max-line raises it"
                    ) from None
                offset = error.pos - self._at
                if not (is_open and self._read_more()):
                    self._at += offset
                    raise self.error(f"not JSON: {error.msg.removesuffix(' at')}") from None
        text = self._text[self._at : end]
        if text.count("{") + text.count("[") > MAX_DEPTH and _is_too_deep(record):
            raise self.error(f"nested past the limit of {MAX_DEPTH} levels")
        self._at = end
        return record, text

    def error(self, problem: str) -> InputError:
        line = self._lines_before + self._text.count("\n", 0, self._at) + 1
        return InputError(f"{self._name}: line {line}, record {self.count}: {problem}")


def _records(scanner: _Scanner, form: str) -> Iterator[tuple[dict[str, Any], str]]:
    while scanner.mark():
        if form == forms.JSON_LINES:
            yield scanner.record()
            continue
        if not scanner.take("["):  # several arrays may follow one another, as in joined files
            raise scanner.error("not JSON: something follows the array")
        while not scanner.take("]"):
            yield scanner.record()
            if not scanner.take(",") and scanner.mark() not in "]":
                raise scanner.error("not JSON: expected , or ] after it")


def _batches(scanner: _Scanner, form: str, field: str) -> Iterator[Rows]:
    rows, size = Rows([], [], []), 0
    for record, origin in _records(scanner, form):
        if field not in record:
            raise scanner.error(f"no field {field!r}; the record has {listed(record)}")
        if type(text := record[field]) is not str and text is not None:
            if not isinstance(text, Literal):
                raise scanner.error(f"the field {field!r} is not a string")
            text = None if text == "NaN" else str(text)
        rows.cells.append(record)
        rows.texts.append(text)
        rows.origins.append(origin)
        if (size := size + len(origin)) > BATCH_CHARACTERS:
            yield rows
            rows, size = Rows([], [], []), 0
    if size:
        yield rows


def read_json(name: str, form: str, pieces: Iterator[str], field: str, limit: int) -> Table:
    return Table(name, form, _batches(_Scanner(name, pieces, limit), form, field))

"""Read CSV and TSV in flat memory. The csv module parses; this finds the dialect, and keeps rows whole."""

from __future__ import annotations

import contextlib
import csv
import io
import itertools
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

from fastseg.errors import InputError
from fastseg.files._lines import count_lines
from fastseg.files.tables import forms
from fastseg.files.tables._csv_rows import RegularRows
from fastseg.files.tables.table import (
    BATCH_CELLS,
    HEADER_ROWS,
    Rows,
    Table,
    column_of,
    find_header,
    is_empty,
    likely_header,
    listed,
    no_column,
)

MAX_COLUMNS = 16_384
MAX_ROW_LINES = 100_000
_DELIMITERS = ",\t;|，"
_HEAD_CHARACTERS = 1 << 16


class Layout(NamedTuple):
    delimiter: str
    line_end: str
    above: str  # the titles, as written
    header: str
    batches_to_copy: Iterator[Rows | RegularRows]  # in place of the table's own


class _Head(NamedTuple):
    """The first rows, as one delimiter reads them."""

    delimiter: str
    rows: list[list[str]]
    ends: list[int]  # of each row, in lines
    header: int | None

    @classmethod
    def read(cls, lines: list[str], delimiter: str, field: str | None) -> _Head:
        reader, rows, ends, filled = csv.reader(lines, delimiter=delimiter), [], [], 0
        with contextlib.suppress(csv.Error):
            for row in reader:
                rows.append(row[: MAX_COLUMNS + 1])
                ends.append(reader.line_num)
                if (filled := filled + any(row)) == HEADER_ROWS:
                    break
        header = None if field is None else find_header(rows, field)
        if header is None and field is not None:  # id, "text"
            header = find_header([[cell.strip().strip('"') for cell in row] for row in rows], field)
        return cls(delimiter, rows, ends, header)

    def merit(self) -> tuple[bool, bool, int]:
        index = likely_header(self.rows) if self.header is None else self.header
        width = len(self.rows[index]) if self.rows else 0
        alike = sum(len(row) == width for row in self.rows[index:])
        return self.header is not None, width > 1 and index <= 2 * alike + 10, alike * (width > 1)


def quoted(text: str, delimiter: str) -> str:
    if delimiter in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def _split_lines(text: str) -> list[str]:
    return io.StringIO(text, newline="").readlines()


class _Body:
    """The rows under the header."""

    def __init__(self, name: str, dialect: dict[str, Any], width: int, column: int, limit: int) -> None:
        self._name, self._dialect, self._width, self._column, self._limit = (
            name,
            dialect,
            width,
            column,
            limit,
        )
        self._delimiter: str = dialect["delimiter"]
        self._line = 1  # the number of the first line in hand

    def batches(self, text: str, first_line: int, pieces: Iterator[str], to_copy: bool) -> Iterator[Any]:
        self._line, is_last = first_line, False
        while True:
            if to_copy and not self._dialect["skipinitialspace"]:
                text = yield from self._regular_rows(text.encode())
            lines, done = _split_lines(text), 0
            while (end := self._parse(lines, done, is_last, rows := Rows([], [], []))) > done:
                rows.texts = [row[self._column] if row else None for row in rows.cells]
                done = end
                yield rows
            if is_last:
                return
            text, self._line = "".join(lines[done:]), self._line + done
            if (held := len(text)) > self._limit or len(lines) - done > MAX_ROW_LINES:
                limits = f"{self._limit >> 20} MiB or {MAX_ROW_LINES:,} lines"
                raise self._error(0, f"a quote opens here and does not close within the limit of {limits}")
            # An open row is parsed again, so wait for as much again, to stay linear.
            del lines
            for piece in pieces:
                if len(text := text + piece) > min(2 * held, self._limit):
                    break
            else:
                is_last = True

    def _regular_rows(self, data: bytes) -> Generator[RegularRows, None, str]:
        """As many as the kernel takes. Returns the rest."""
        end = 0
        while (rows := RegularRows(data, end, ord(self._delimiter), self._width, self._column)).size:
            end = rows.end
            yield rows
        self._line += count_lines(data[:end])[0]
        return data[end:].decode()

    def _parse(self, lines: list[str], at: int, is_last: bool, rows: Rows) -> int:
        """Add a batch of complete rows from line `at` on, and return where they end."""
        cells, origins, width = rows.cells, rows.origins, self._width
        most = BATCH_CELLS // width + 1
        while at < len(lines) and len(cells) < most:
            reader = csv.reader(map(lines.__getitem__, range(at, len(lines))), **self._dialect)
            start = at
            try:
                for row in itertools.islice(reader, most - len(cells)):
                    end = start + reader.line_num
                    if end - at == 1 and len(row) == width:
                        cells.append(row)
                        origins.append(lines[at].rstrip("\r\n"))
                    elif end - at > 1 and self._is_unquoted(lines, at):
                        raise csv.Error
                    else:
                        self._add_uneven(row, "".join(lines[at:end]).rstrip("\r\n"), at, rows)
                    at = end
            except csv.Error as error:
                ran_out = "end of data" in str(error)
                if ran_out and not is_last and not (at + 1 < len(lines) and self._is_unquoted(lines, at)):
                    break
                self._add(self._reread(lines, at, ran_out or start + reader.line_num > at + 1), rows)
                at += 1
        return at

    def _is_unquoted(self, lines: list[str], at: int) -> bool:
        """Many programs write TSV with no quoting, so a quote there may be part of the text."""
        tabs = self._width - 1
        return (
            self._delimiter == "\t"
            and tabs > 0
            and all(line.count("\t") == tabs for line in lines[at : at + 2])
        )

    def _reread(self, lines: list[str], at: int, is_open: bool) -> list[str]:
        """A line whose quotes are not the standard's: Spark's \\", or none at all."""
        line = lines[at].rstrip("\r\n")
        if '\\"' in line:
            with contextlib.suppress(csv.Error):
                if len(row := next(csv.reader([line], **self._dialect, escapechar="\\"))) == self._width:
                    return row
        row = line.split(self._delimiter) if self._width > 1 else [line]
        if is_open and not self._is_unquoted(lines, at):
            raise self._error(at, "a quote opens here and never closes")
        if len(row) != self._width:
            raise self._error(at, 'text follows a closing quote: inside quotes, write " as ""')
        return row

    def _add(self, row: list[str], rows: Rows) -> None:
        rows.cells.append(row)
        rows.origins.append(self._delimiter.join(quoted(cell, self._delimiter) for cell in row))

    def _add_uneven(self, row: list[str], text: str, at: int, rows: Rows) -> None:
        missing = self._width - len(row) if row else 0
        if missing >= 0:
            rows.cells.append(row + [""] * missing)
            rows.origins.append(text + self._delimiter * missing)
        elif is_empty(row[self._width :]):
            self._add(row[: self._width], rows)
        elif self._width == 1:
            self._add([text], rows)
        else:
            raise self._error(
                at,
                f"{len(row)} cells under a header of {self._width}: "
                f"name every column, and put quotes around a cell that holds {self._delimiter!r}",
            )

    def _error(self, at: int, problem: str) -> InputError:
        return InputError(f"{self._name}: line {self._line + at}: {problem}")


def read_delimited(name: str, form: str, pieces: Iterator[str], field: str | None, limit: int) -> Table:
    """`pieces` are whole lines with their ends as written. `limit` bounds the characters of a row."""
    csv.field_size_limit(2**31 - 1)
    start = ""
    while len(start) < _HEAD_CHARACTERS and (piece := next(pieces, None)) is not None:
        start += piece
    lines, skipped = _split_lines(start), 0
    delimiters = "\t" + _DELIMITERS if form == forms.TSV else _DELIMITERS
    if (
        lines
        and (hint := lines[0].rstrip("\r\n").strip('"')).lower().startswith("sep=")
        and hint[4:] in [*_DELIMITERS]
    ):
        delimiters, lines, skipped = hint[4], lines[1:], 1  # Excel's own way to name the delimiter
    head = max((_Head.read(lines, delimiter, field) for delimiter in delimiters), key=_Head.merit)
    if head.header is None or field is None:
        if start.lstrip().startswith("<"):
            raise InputError(f"{name}: not a table but HTML or XML: save it as xlsx or CSV")
        raise no_column(name, field, listed(head.rows[likely_header(head.rows)] if head.rows else ()))
    first, last = [0, *head.ends][head.header : head.header + 2]
    header = head.rows[head.header]
    if len(header) > MAX_COLUMNS:
        raise InputError(f"{name}: line {first + skipped + 1}: past the limit of {MAX_COLUMNS:,} columns")
    is_spaced = len(header) > 1 and all(title.startswith(" ") for title in header[1:])
    if is_spaced or find_header([header], field) is None:
        header = [title.strip().strip('"') for title in header]
    titles = head.rows[: head.header]
    column = column_of(name, field, [*titles, header])
    written = "".join(lines[first:last])
    bare = written.rstrip("\r\n")
    dialect = {"delimiter": head.delimiter, "strict": True, "skipinitialspace": is_spaced}
    body = _Body(name, dialect, len(header), column, limit)
    batches, to_copy = (
        body.batches("".join(lines[last:]), last + skipped + 1, pieces, flag) for flag in (False, True)
    )
    layout = Layout(head.delimiter, written[len(bare) :] or "\n", "".join(lines[:first]), bare, to_copy)
    return Table(name, form, batches, header, titles, layout, [{str}] * len(header))

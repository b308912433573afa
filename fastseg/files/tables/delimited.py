"""Read CSV and TSV in flat memory, with the csv module in its strict mode."""

from __future__ import annotations

import collections
import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import Any

from fastseg.errors import InputError
from fastseg.files.decoding import Block, TextFile
from fastseg.files.tables import forms
from fastseg.files.tables.cells import quoted
from fastseg.files.tables.header import (
    HEADER_ROWS,
    headers,
    likely_header,
    numbered_header,
    without_repeated_header,
)
from fastseg.files.tables.settings import Reading
from fastseg.files.tables.table import BATCH_CELLS, Rows, Table, is_empty, listed, no_column
from fastseg.limits import MAX_COLUMNS, MAX_ROW_LINES

_DELIMITERS = ",\t;|，"
_HEAD_CHARACTERS = 1 << 20
_OTHER_QUOTES = (
    'pass --quotes backslash if it is written \\" as by Spark, or --quotes none if quotes are text'
)


def _lines(block: Block) -> list[str]:
    """With their ends as written, and without the byte-order marks that joined files keep."""
    text = block.apply(bytes.decode, verbatim=True)
    if "\ufeff" in text:
        text = text.removeprefix("\ufeff").replace("\n\ufeff", "\n")
    lines = text.splitlines(keepends=True)  # quick, but it takes a form feed and the like for an end too
    return lines if len(lines) == block.line_count else io.StringIO(text, newline="").readlines()


def _with_doubled_quotes(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    """Spark escapes with a backslash only inside quotes, and the csv module would take it anywhere."""
    cell = re.compile(rf'(?<![^{delimiter}])"((?:[^"\\]|\\.)*)("?)', re.DOTALL)
    is_open = False

    def rewritten(found: re.Match[str]) -> str:
        nonlocal is_open
        is_open = not found[2]
        inside = re.sub(r'\\(["\\])', lambda escape: escape[1].replace('"', '""'), found[1])
        return f'"{inside}{found[2]}'

    for line in lines:
        was_open, is_open = is_open, False
        yield cell.sub(rewritten, '"' * was_open + line)[was_open:]


def _first_rows(lines: list[str], delimiter: str, quoting: Any) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line at which each starts and the last ends."""
    reader = csv.reader((line[:_HEAD_CHARACTERS] for line in lines), delimiter=delimiter, quoting=quoting)
    rows, starts = [], [0]
    with contextlib.suppress(csv.Error):
        for row in itertools.islice(reader, HEADER_ROWS):
            rows.append(row[: MAX_COLUMNS + 1])
            starts.append(reader.line_num)
    return rows, starts


def _evenness(rows: list[list[str]]) -> int:
    return max(collections.Counter(len(row) for row in rows if len(row) > 1).values(), default=0)


class _Reader:
    def __init__(self, file: TextFile, form: str, reading: Reading) -> None:
        self._name, self._reading, self._blocks = file.name, reading, file.blocks(reading.batch_bytes)
        self._quoting: Any = csv.QUOTE_NONE if reading.quotes == "none" else csv.QUOTE_MINIMAL
        self._lines: list[str] = []  # read, and in no batch yet
        self._before = 0  # how many lines came before those
        size = 0
        while (
            len(self._lines) < HEADER_ROWS and size < _HEAD_CHARACTERS and (block := next(self._blocks, None))
        ):
            self._lines += _lines(block)
            size += len(block.raw)
        self.table = self._read_head(form)

    def _take(self, count: int) -> list[str]:
        taken = self._lines[:count]
        del self._lines[:count]
        self._before += count
        return taken

    def _read_head(self, form: str) -> Table:
        field, has_header, first_line = self._reading.field, self._reading.has_header, ""
        delimiters = "\t" * (form == forms.TSV) + _DELIMITERS[: None if has_header else -1]
        if self._lines and (hint := re.fullmatch(r'"?(?i:sep)=([,\t;|])"?[\r\n]+', self._lines[0])):
            delimiters, [first_line] = hint[1], self._take(1)
        heads = {mark: _first_rows(self._lines, mark, self._quoting) for mark in delimiters}
        found = [(*header, mark) for mark, (rows, _) in heads.items() for header in headers(rows, field)]
        if has_header and found:
            _, index, delimiter = max(found, key=lambda candidate: candidate[0])
        else:
            index, delimiter = (
                0,
                max(heads, key=lambda mark: _evenness(heads[mark][0]) if mark != "，" else 0),
            )
        rows, starts = heads[delimiter]
        if has_header and not found:
            if "".join(self._lines[:9]).lstrip().startswith("<"):
                raise InputError(f"{self._name}: not a table but HTML or XML: save it as xlsx or CSV")
            raise no_column(self._name, field, listed(likely_header(rows)))
        header = rows[index] if has_header else numbered_header(len(next(filter(None, rows), [""])))
        if len(header) > MAX_COLUMNS:
            raise self._error(starts[index], f"past the limit of {MAX_COLUMNS:,} columns")
        self._is_spaced = len(header) > 1 and all(title.startswith(" ") for title in header[1:])
        header = [title.strip().strip('"') for title in header] if self._is_spaced else header
        table = Table(self._name, form, field, header)
        table.titles, table.shows_header, table.has_types = rows[:index], has_header, False
        table.kinds, table.delimiter, table.first_line = [{str}] * len(header), delimiter, first_line
        last = self._lines[starts[index + 1] - 1] if rows else "\n"
        table.line_end = last[len(last.rstrip("\r\n")) :]
        above = "".join(self._take(starts[index]))
        own = "".join(self._take(starts[index + 1] - starts[index] if has_header else 0))
        if self._reading.quotes == "standard" and not self._is_spaced:
            table.written = above, own
        return table

    def batches(self) -> Iterator[Rows]:
        table, limit, first = self.table, self._reading.max_line_bytes, self._before
        most, width = BATCH_CELLS // len(table.columns) + 1, len(table.columns)
        cells: list[list[str]] = []
        ends: list[int] = []  # of each row, in lines from the first
        stop = held = 0

        def feed() -> Iterator[list[str]]:
            """A batch stops with its block, or else with the row that runs on into the next."""
            nonlocal stop, held
            yield list(self._lines)
            for block in self._blocks:
                if held > limit or len(self._lines) > MAX_ROW_LINES:
                    raise csv.Error("limit")
                self._lines += (lines := _lines(block))
                held += len(block.raw)
                stop = 0 if cells else self._before - first + min(len(self._lines), most)
                yield lines

        lines = itertools.chain.from_iterable(feed())
        reader = csv.reader(
            _with_doubled_quotes(lines, table.delimiter) if self._reading.quotes == "backslash" else lines,
            delimiter=table.delimiter,
            quoting=self._quoting,
            skipinitialspace=self._is_spaced,
            strict=True,
        )
        yield Rows(table, [], [])
        while True:
            done = self._before - first
            cells, ends, stop, held = [], [done], done + min(len(self._lines), most), 0
            try:
                for row in reader:
                    cells.append(row)
                    ends.append(end := reader.line_num)
                    if end >= stop:
                        break
            except csv.Error as error:
                raise self._error(ends[-1] - done, self._problem(str(error))) from None
            if not cells:
                return
            written = self._lines[: ends[-1] - done]
            if len(written) > len(cells):
                written = ["".join(written[at - done : to - done]) for at, to in itertools.pairwise(ends)]
            for index in range(len(cells)) if set(map(len, cells)) != {width} else ():
                if len(cells[index]) != width:
                    cells[index] = self._evened(cells[index], cells[index - 1], ends[index] - done)
                    written[index] = written[index].strip() and table.delimiter.join(
                        [quoted(cell, table.delimiter) for cell in cells[index]]
                    )
            self._take(ends[-1] - done)
            yield without_repeated_header(Rows(table, cells, written))

    def _problem(self, error: str) -> str:
        if "limit" in error:
            limits = f"{self._reading.max_line_bytes >> 20} MiB or {MAX_ROW_LINES:,} lines"
            return f"a quote opens here and does not close within the limit of {limits}"
        if "end of data" in error:
            return f"a quote opens here and never closes: {_OTHER_QUOTES}"
        return f'a quote inside quotes must be written "": {_OTHER_QUOTES}' if "expected" in error else error

    def _evened(self, row: list[str], previous: list[str], at: int) -> list[str]:
        width, delimiter = len(self.table.columns), self.table.delimiter
        if len(row) > MAX_COLUMNS:
            raise self._error(at, f"past the limit of {MAX_COLUMNS:,} columns")
        # Spark's \" closes the quotes early, and the rest of the cell spills into more cells or rows.
        is_spilt = row and any(cell.endswith("\\") for cell in (*row, *previous[-1:]))
        if is_spilt and '\\"' in "".join(self._lines[max(at - 1, 0) : at + 1]):
            raise self._error(at, f"{len(row)} cells under a header of {width}: {_OTHER_QUOTES}")
        if is_empty(row[width:]):
            return (row + [""] * width)[:width]
        if width == 1:  # a list of texts, which nobody quotes
            return [delimiter.join(row)]
        raise self._error(
            at,
            f"{len(row)} cells under a header of {width}: "
            f"name every column, and put quotes around a cell that holds {delimiter!r}",
        )

    def _error(self, at: int, problem: str) -> InputError:
        return InputError(f"{self._name}: line {self._before + at + 1}: {problem}")


def read_delimited(file: TextFile, form: str, reading: Reading) -> Iterator[Rows]:
    csv.field_size_limit(2**31 - 1)  # rows have a limit of their own
    return _Reader(file, form, reading).batches()

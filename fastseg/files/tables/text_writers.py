"""Write CSV, TSV and JSON. Any thread may `encode` a batch; `write` takes the results in order."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from fastseg.files.tables import forms
from fastseg.files.tables._csv_rows import RegularRows
from fastseg.files.tables.cells import Cell, Literal, as_json, as_text, encoded
from fastseg.files.tables.delimited import Layout, quoted
from fastseg.files.tables.table import Rows

_FORMULA_STARTS = frozenset("=+-@")
_RISKY_STARTS = _FORMULA_STARTS | frozenset("0123456789")
# Excel would drop the zeros, round the digits, or see a date.
_is_misread = re.compile(r"0\d+|\d{12,}|\d+([-/:]\d+){1,2}|[\d.]+[eE][-+]?\d+", re.ASCII).fullmatch


def kept_as_text(text: str) -> str:
    """CSV cannot mark a cell as text. Whitespace before it does, and `split()` gives the same tokens."""
    if text[:1] not in _RISKY_STARTS:
        return text
    return " " + text if text[0] in _FORMULA_STARTS else "\t" + text if _is_misread(text) else text


class DelimitedWriter:
    def __init__(
        self, write: Callable[[bytes], object], form: str, layout: Layout | None, with_mark: bool
    ) -> None:
        """A copy keeps its `layout`. Excel needs the byte-order mark to know UTF-8."""
        self.write = write
        self.delimiter = "\t" if form == forms.TSV else ","
        if layout and form == forms.CSV and layout.delimiter in ";|":
            self.delimiter = layout.delimiter
        self._line_end = layout.line_end if layout else "\r\n" if form == forms.CSV else "\n"
        if with_mark:
            write("\ufeff".encode())

    def encode(self, rows: Sequence[Sequence[Cell]]) -> bytes:
        mark, end = self.delimiter, self._line_end
        return encoded(
            "".join([mark.join([quoted(as_text(cell), mark) for cell in row]) + end for row in rows])
        )

    def encode_copy(self, origins: list[str], added: Sequence[str | None]) -> bytes:
        """Rows as they were written, each with one more cell. A blank line has None."""
        mark, end = self.delimiter, self._line_end
        lines = [
            end if cell is None else f"{origin}{mark}{quoted(kept_as_text(cell), mark)}{end}"
            for origin, cell in zip(origins, added, strict=True)
        ]
        return encoded("".join(lines))

    def encode_regular(self, rows: RegularRows, offsets: memoryview, cells: memoryview) -> bytes:
        """`encode_copy` in a kernel."""
        return rows.with_cells(offsets, cells, self._line_end.encode(), kept_as_text)

    def finish(self) -> None:
        pass


class JsonWriter:
    def __init__(self, write: Callable[[bytes], object], form: str) -> None:
        self._write, self._is_array, self._has_begun = write, form == forms.JSON, False

    def encode(self, records: Sequence[dict[str, Cell]]) -> bytes:
        return self._joined(list(map(as_json, records)))

    def encode_copy(self, rows: Rows, name: str, added: Sequence[Literal | str | None]) -> bytes:
        """Records as they were written, each with one more field, or with that field replaced."""
        key, texts = as_json(name), []
        for record, origin, value in zip(rows.cells, rows.origins, added, strict=True):
            is_indented = "\n" in origin or "\r" in origin
            if name in record or (is_indented and not self._is_array):
                texts.append(as_json(record | {name: value}))
                continue
            fields = origin[:-1].rstrip()
            gap = origin[1 : origin.index('"')] if is_indented else " "
            closing = origin[len(fields) :]
            indent = closing[:-1].lstrip("\r\n") if is_indented else ""
            texts.append(f"{indent}{fields},{gap}{key}: {as_json(value)}{closing}")
        return self._joined(texts)

    def _joined(self, records: list[str]) -> bytes:
        return encoded(",\n".join(records) if self._is_array else "".join([f"{text}\n" for text in records]))

    def write(self, data: bytes) -> None:
        if data and self._is_array:
            self._write(b",\n" if self._has_begun else b"[\n")
            self._has_begun = True
        self._write(data)

    def finish(self) -> None:
        if self._is_array:
            self._write(b"\n]\n" if self._has_begun else b"[]\n")

"""Write tables, each with any columns that a job adds. CSV, TSV and JSON are here."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

from fastseg.errors import SettingError
from fastseg.files._lines import appended, strings
from fastseg.files.output import open_sink
from fastseg.files.tables import forms
from fastseg.files.tables.base_writer import JSON, PACKED, Packed, TableWriter
from fastseg.files.tables.cells import Cell, as_json, as_json_lines, as_text, encoded, kept_as_text, quoted
from fastseg.files.tables.table import Rows, Table

_ROWS_AT_ONCE = 1 << 11


class DelimitedWriter(TableWriter):
    shape = PACKED

    def _marks(self, table: Table) -> tuple[str, str]:
        """The delimiter and the line end: the input's, unless the output's name says otherwise."""
        named, own = forms.named_form(self.sink.name), table.delimiter
        usual = "\t" if self.form == forms.TSV else ","
        keeps = own and (named is None or (named == forms.CSV and own in ";|"))
        return own if keeps else usual, table.line_end or ("\r\n" if self.form == forms.CSV else "\n")

    def _copies(self, table: Table) -> bool:
        is_appended = self.titles(table)[len(table.columns) :] == list(self.names)
        return table.written is not None and is_appended and self._marks(table)[0] == table.delimiter

    def _spelt(self, cells: Sequence[Cell], mark: str, guards: bool) -> list[str]:
        """A column at once, so that nothing is called for a number, a repeat or a Chinese cell."""
        kinds = set(map(type, cells))
        if kinds != {str}:
            if kinds == {int}:
                return list(map(repr, cells))
            texts = [kept_as_text(cell) if guards and type(cell) is str else as_text(cell) for cell in cells]
        else:
            risky = {cell for cell in cells if not "\u3000" < cell < "\uff00"} if guards else ()
            changed = {cell: text for cell in risky if (text := kept_as_text(cell)) is not cell}
            texts = list(map(changed.get, cells, cells) if changed else cells)
        if not any(map("".join(texts).__contains__, (mark, '"', "\n", "\r"))):
            return texts
        return [
            quoted(text, mark) if mark in text or '"' in text or "\n" in text or "\r" in text else text
            for text in texts
        ]

    def encode(self, rows: Rows, added: Sequence[Sequence[Cell]]) -> bytes | bytearray:
        def spell(cell: str) -> bytes:
            return encoded(quoted(kept_as_text(cell), mark))

        table, (mark, end) = rows.table, self._marks(rows.table)
        copies = self.places(table) and self._copies(table)
        if copies and len(added) == 1 and isinstance(packed := added[0], Packed):
            return appended(rows.written or [], *packed, mark.encode(), end.encode(), spell)
        added = [self._spelt(strings(*own) if isinstance(own, Packed) else own, mark, True) for own in added]
        if copies:
            written = list(map(str.rstrip, rows.written or (), itertools.repeat("\r\n")))
            lines = list(map(mark.join, zip(written, *added, strict=True)))
            if not all(written):  # a blank line stays one
                lines = [own and line for own, line in zip(written, lines, strict=True)]
        else:
            columns = [self._spelt(column, mark, table.has_types) for column in self.columns(rows)]
            columns = self.placed(table, columns, added)
            lines = list(map(mark.join, zip(*columns, strict=True)))
            if len(columns) == 1:  # a blank line would be no row
                lines = [line or '""' for line in lines]
        return encoded(end.join([*lines, ""]))

    def write(self, table: Table, batch: bytes) -> None:
        if not self.has_begun:
            self.has_begun, (mark, end) = True, self._marks(table)
            head = "".join(
                mark.join(self._spelt(row, mark, table.has_types)) + end for row in self.header(table)
            )
            if table.written and table.shows_header and self._copies(table):
                above, own = table.written
                head = mark.join([above + own.rstrip("\r\n"), *self._spelt(self.names, mark, True)]) + end
            # Excel needs the byte-order mark to know UTF-8.
            start = "\ufeff" * self.sink.starts_a_file + table.first_line * (mark == table.delimiter)
            self.sink.write(encoded(start + head))
        self.sink.write(batch)


class JsonWriter(TableWriter):
    """A batch is chunks of JSON Lines. An array has the same lines, with commas."""

    shape = JSON
    _owed = b"[\n"

    def encode(self, rows: Rows, added: Sequence[Sequence[Cell]]) -> list[bytes]:
        table, lines, names = rows.table, [], self.names
        if table.header is not None:
            names = [self.titles(table)[place] for place in self.places(table)]
            if clashes := set(names).intersection(table.columns):
                self.clash(table, min(clashes))
            titled = zip([*table.columns, *names], [*self.columns(rows), *added], strict=True)
            return [encoded(as_json_lines(dict(titled)))]
        originals = getattr(rows, "lines", None) or itertools.repeat(None)
        for record, original, *values in zip(rows.records(), originals, *added, strict=False):
            new = dict(zip(names, values, strict=True))
            if clashes := new.keys() & record.keys():
                self.clash(table, min(clashes))
            if original and not clashes:  # copied as it was written
                lines.append(original.strip()[:-1] + encoded(f", {as_json(new)[1:]}\n"))
            else:
                lines.append(encoded(as_json(record | new) + "\n"))
        return [b"".join(lines)]

    def write(self, table: Table, batch: Iterable[bytes | memoryview]) -> None:
        for chunk in batch:
            if self.form == forms.JSON_LINES:
                self.sink.write(chunk)
            elif data := bytes(chunk):
                self.sink.write(self._owed + data.removesuffix(b"\n").replace(b"\n", b",\n"))
                self.has_begun, self._owed = True, b",\n" * data.endswith(b"\n")

    def finish(self) -> None:
        if self.form == forms.JSON:
            self.sink.write(b"\n]\n" if self.has_begun else b"[]\n")


def writer_class(form: str, path: str | None) -> type[TableWriter]:
    """Refuses a name that says other than what would be written."""
    if form == forms.PARQUET:
        from fastseg.files.tables.parquet_writer import ParquetWriter

        return ParquetWriter
    if form != forms.XLSX:
        return DelimitedWriter if form in (forms.CSV, forms.TSV) else JsonWriter
    if path and forms.suffix(path) != ".xlsx" and forms.named_form(path):
        raise SettingError(f"{path}: cannot write {forms.suffix(path)} files: end the name in .xlsx or .csv")
    from fastseg.files.tables.xlsx_writer import XlsxWriter

    return XlsxWriter


def write_rows(
    path: str, columns: dict[str, type], rows: Iterable[Sequence[Cell]], like: Iterable[str | None] = ()
) -> None:
    """A table of one's own, in the form that `path` names. `columns` has each one's title and type."""
    form, rows = forms.named_form(path) or forms.TSV, iter(rows)
    table = Table(path, form, None, list(columns))
    table.kinds = [{kind} for kind in columns.values()]
    kind = writer_class(form, path)
    with open_sink(path, like) as sink, kind(sink, form, (), None) as writer:
        writer.write(table, writer.encode(Rows(table, []), ()))
        while cells := list(itertools.islice(rows, _ROWS_AT_ONCE)):
            writer.write(table, writer.encode(Rows(table, cells), ()))

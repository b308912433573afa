"""Open one input, whatever its form. A form's reader is imported only when it is needed."""

from __future__ import annotations

from fastseg.errors import InputError
from fastseg.files.decoding import TextFile
from fastseg.files.streams import display_name
from fastseg.files.tables import forms
from fastseg.files.tables.settings import Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fastseg.files.tables.table import Rows


class Input:
    """A file that is read once. What a pipe says while its form is told is kept for the reading."""

    def __init__(self, path: str, reading: Reading, copy: str | None = None) -> None:
        self.path, self.name, self._reading = path, display_name(path), reading
        self._binary_form, self.notes = forms.binary_form(path), list[str]()
        self.text: TextFile | None = None
        if not self._binary_form:
            self.text = TextFile(
                copy or path,
                name=self.name,
                encoding=reading.encoding,
                errors=reading.errors,
                max_line_bytes=reading.max_line_bytes,
            )

    def form(self) -> str:
        """As a table."""
        return forms.text_form(self.path, self.text.head) if self.text else str(self._binary_form)

    def refuse_if_table(self) -> None:
        """Cut as prose, a table would give its keys, ids and dates as words."""
        if self.text is None or forms.apparent_form(self.path, self.text.head):
            try:
                next(self.rows(), None)  # with no field, a reader refuses with a list of the columns
                raise InputError(f"{self.name}: a table needs --field, to name its column of text")
            except InputError as error:
                raise InputError(
                    f"{error}{'. If it is no table, pass --as-text' * bool(self.text)}"
                ) from None

    def rows(self) -> Iterator[Rows]:
        """The batches of each table in the file: at least one, so that an empty table has its columns."""
        form, reading = self.form(), self._reading
        if form == forms.PARQUET:
            from fastseg.files.tables.parquet import read_parquet

            return read_parquet([self.path], {}, reading)
        if self.text is None:
            from fastseg.files.tables.workbooks import read_workbook

            return read_workbook(self.path, reading)
        if form in (forms.CSV, forms.TSV):
            from fastseg.files.tables.delimited import read_delimited

            return read_delimited(self.text, form, reading)
        from fastseg.files.tables.json_records import read_json

        return read_json(self.text, form, reading, self.notes)

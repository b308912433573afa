"""Open one input, whatever its form. A form's reader is imported only when it is needed."""

from __future__ import annotations

from fastseg.errors import InputError
from fastseg.files.decoding import TextFile
from fastseg.files.streams import display_name
from fastseg.files.tables import forms
from fastseg.limits import MAX_LINE_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fastseg.files.tables.table import Rows

QUOTES = ("standard", "backslash", "none")


class Reading:
    """How to read the inputs. Importing dataclasses would take as long as cutting megabytes."""

    def __init__(
        self,
        field: str | None = None,
        *,
        by: str | None = None,
        sheet: str | None = None,
        encoding: str | None = None,
        errors: str = "strict",
        quotes: str = "standard",
        has_header: bool = True,
        skips_invalid: bool = False,
        max_line_bytes: int = MAX_LINE_BYTES,
        batch_bytes: int = 0,
    ) -> None:
        self.field, self.by, self.sheet = field, by, sheet  # the columns of the texts and of their groups
        self.encoding, self.errors, self.quotes = encoding, errors, quotes
        self.has_header, self.skips_invalid = has_header, skips_invalid
        self.max_line_bytes, self.batch_bytes = max_line_bytes, batch_bytes  # 0 is the usual size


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


def read_table(path: str, reading: Reading) -> Iterator[Rows]:
    return Input(path, reading).rows()

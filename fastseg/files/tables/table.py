"""What every form is read into: batches of rows, each of which knows its table."""

from __future__ import annotations

import collections
import functools
import itertools
import operator
import unicodedata
from collections.abc import Iterable, Sequence

from fastseg.errors import InputError
from fastseg.files.tables.cells import Cell, as_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BATCH_CELLS = 1 << 13
_LISTED_LENGTH = 600


class Table:
    """Everything but the rows. What a form does not have stays as it is here."""

    titles: Sequence[Sequence[Cell]] = ()  # the rows above the header
    shows_header = True  # not so if its columns are only numbered
    kinds: list[set[type]] | None = None  # of each column's values, if they are known
    has_types = True  # not so in CSV, which cannot tell the text 007 from a number
    sheet: str | None = None
    is_alone = True  # no other table follows it
    delimiter, line_end, first_line = "", "", ""  # of CSV; the last is Excel's `sep=;`
    written: tuple[str, str] | None = None  # the titles and the header, if rows can be copied

    def __init__(self, name: str, form: str, field: str | None, header: Sequence[Cell] | None) -> None:
        self.name, self.form, self.field = name, form, field
        self.header = header  # JSON has none: each record names its own fields

    @functools.cached_property
    def columns(self) -> list[str]:
        """A name for each column. An empty or repeated one is made distinct, as pandas does it."""
        names: dict[str, None] = {}
        repeats: collections.Counter[str] = collections.Counter()
        for index, cell in enumerate(self.header or ()):
            name = title = as_text(cell) or f"Unnamed: {index}"
            while name in names:
                repeats[title] += 1
                name = f"{title}.{repeats[title]}"
            names[name] = None
        return list(names)

    def place(self, title: str | None) -> int:
        """Of the one column that has this title."""
        found = columns_named(title, self.header or ())
        if not found:
            raise no_column(self.name, title, listed(self.header or ()))
        if found[1:]:
            raise InputError(
                f"{self.name}: columns {found[0] + 1} and {found[1] + 1} are both named {title!r}: rename one"
            )
        return found[0]


class Rows:
    """A batch. Each row is as long as the header. Any thread may ask for its parts."""

    pauses = False  # as a Block does
    path: str | None = None  # of the file, if the table has several

    def __init__(self, table: Table, cells: list[Any], written: list[str] | None = None) -> None:
        self.table, self.cells = table, cells
        self.written = written  # each row as it stands in a CSV file

    @functools.cached_property
    def texts(self) -> list[str | None]:
        return self.column(self.table.field)

    @property
    def size(self) -> int:
        """About its bytes."""
        return 3 * sum(map(len, self.written or filter(None, self.texts)))

    def column(self, title: str | None) -> list[str | None]:
        """As text. A null is None."""
        cells = list(map(operator.itemgetter(self.table.place(title)), self.cells))
        if not self.table.has_types:
            return cells
        return [cell if type(cell) is str or cell is None else as_text(cell) for cell in cells]

    def records(self) -> list[dict[str, Cell]]:
        return [dict(zip(self.table.columns, row, strict=True)) for row in self.cells]

    def only(self, kept: Sequence[bool]) -> Rows:
        written = self.written and list(itertools.compress(self.written, kept))
        rows = Rows(self.table, list(itertools.compress(self.cells, kept)), written)
        rows.texts = list(itertools.compress(self.texts, kept))
        return rows

    def without_empty(self) -> Rows:
        """A spreadsheet's empty rows are no records."""
        if type(self) is not Rows or all(self.texts):  # in this order, or JSON would be parsed to ask
            return self
        return self.only([not is_empty(row) for row in self.cells])


def is_empty(cells: Iterable[Cell]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not cell.strip()) for cell in cells)


def _folded(title: str) -> str:
    return "".join(unicodedata.normalize("NFKC", title).casefold().split()).strip('\ufeff\u200b"')


def columns_named(name: str | None, row: Sequence[Cell]) -> list[int]:
    """Failing an exact match, spaces, line breaks, case and width do not count."""
    titles, folded = list(map(as_text, row)), name and _folded(name)
    return [index for index, title in enumerate(titles) if title == name] or [
        index for index, title in enumerate(titles) if 0 < len(title) < 1000 and _folded(title) == folded
    ]


def listed(names: Iterable[Cell]) -> str:
    text = ", ".join(filter(None, (" ".join(as_text(name).split()) for name in names))) or "none"
    return text if len(text) <= _LISTED_LENGTH else f"{text[:_LISTED_LENGTH]}..."


def no_column(name: str, field: str | None, names: str) -> InputError:
    problem = "a table needs --field, to name its column of text" if field is None else f"no column {field!r}"
    hint = ". If it has no header, pass --no-header and the column's number" * (field or "").isdecimal()
    return InputError(f"{name}: {problem}; it has {names}{hint}")

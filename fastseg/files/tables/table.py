"""What every form is read into: a header, and batches of rows with the texts of one column."""

from __future__ import annotations

import collections
import dataclasses
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fastseg.errors import InputError
from fastseg.files.notices import notify
from fastseg.files.tables.cells import Cell, as_text

HEADER_ROWS = 100  # how many rows that are not empty are searched for the header
BATCH_CHARACTERS = 1 << 17
BATCH_CELLS = 1 << 15
_LISTED_LENGTH = 600
_MOST_FULL_TITLES = 5  # rows above a header that fill each of its columns


@dataclasses.dataclass
class Rows:
    cells: list[Any]  # for each row a list, which is empty for a blank line; for JSON, a dict
    texts: list[str | None]
    origins: list[Any]  # what copying a row takes: its text in CSV and JSON, and its number in xlsx

    @property
    def size(self) -> int:
        return sum(map(len, filter(None, self.texts))) + len(self.texts)


@dataclasses.dataclass
class Table:
    name: str
    form: str
    batches: Iterator[Rows]
    header: list[Cell] | None = None  # JSON has none: each record names its own fields
    titles: list[list[Cell]] = dataclasses.field(default_factory=list)  # the rows above the header
    layout: Any = None  # what copying the file takes
    kinds: list[set[type]] | None = None  # of each column's values, if they are known

    @property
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


def is_empty(cells: Iterable[Cell]) -> bool:
    return all(cell is None or (isinstance(cell, str) and not cell.strip()) for cell in cells)


def _folded(title: str) -> str:
    return "".join(unicodedata.normalize("NFKC", title).casefold().split()).strip("\ufeff\u200b")


def columns_named(name: str, row: Sequence[Cell]) -> list[int]:
    """Failing an exact match, spaces, line breaks, case and width do not count."""
    titles, folded = list(map(as_text, row)), _folded(name)
    return [index for index, title in enumerate(titles) if title == name] or [
        index for index, title in enumerate(titles) if 0 < len(title) < 1000 and _folded(title) == folded
    ]


def _filled(row: Sequence[Cell]) -> list[int]:
    return [index for index, cell in enumerate(row) if as_text(cell).strip()]


def likely_header(rows: Sequence[Sequence[Cell]]) -> int:
    """The first row that is as wide as most, and so no title."""
    widths = [filled[-1] + 1 if (filled := _filled(row)) else 0 for row in rows]
    counts = collections.Counter(filter(None, widths))
    usual = max(counts, key=lambda width: (width > 1, counts[width], width), default=0)
    return next((index for index, width in enumerate(widths) if width >= usual), 0)


def _has_number(row: Sequence[Cell]) -> bool:
    return any(as_text(cell).strip().replace(".", "", 1).isdecimal() for cell in row)


def _is_data(rows: Sequence[Sequence[Cell]], found: list[int]) -> bool:
    """Whether a wrong field, such as 1, has matched a value under the true header."""
    row = rows[found[0]]
    width = _filled(row)[-1] + 1 if _filled(row) else 0
    full = [above for above in rows[: found[0]] if width > 1 and {*range(1, width)} <= {*_filled(above)}]
    if not full or _has_number(full[0]):
        return False
    return _has_number(row) or len(found) > 1 or len(full) > _MOST_FULL_TITLES


def find_header(rows: Sequence[Sequence[Cell]], field: str) -> int | None:
    """The first row that names the field. A title may name it too, so one with more names comes first."""
    found = [index for index, row in enumerate(rows) if columns_named(field, row)]
    if found and len(_filled(rows[found[0]])) == 1 and (likely := likely_header(rows)) in found:
        return likely
    return found[0] if found and not _is_data(rows, found) else None


def listed(names: Iterable[Cell]) -> str:
    text = ", ".join(filter(None, (" ".join(as_text(name).split()) for name in names))) or "none"
    return text if len(text) <= _LISTED_LENGTH else f"{text[:_LISTED_LENGTH]}..."


def no_column(name: str, field: str | None, names: str) -> InputError:
    problem = "a table needs --field, to name its column of text" if field is None else f"no column {field!r}"
    return InputError(f"{name}: {problem}; it has {names}")


def column_of(name: str, field: str, rows: Sequence[Sequence[Cell]]) -> int:
    """The field's place in the last of the rows, which is the header."""
    first, *others = columns_named(field, rows[-1])
    if others:
        raise InputError(
            f"{name}: columns {first + 1} and {others[0] + 1} are both named {field!r}: rename one"
        )
    if not all(map(is_empty, rows[:-1])):
        notify(f"{name}: the header is row {len(rows)}; the rows above it are not segmented")
    return first

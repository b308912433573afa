"""The header of CSV and of a sheet is the row that names the field. Only titles may stand above it."""

from __future__ import annotations

import collections
from collections.abc import Iterator, Sequence

from fastseg.errors import InputError
from fastseg.files.tables.cells import Cell, as_text
from fastseg.files.tables.table import Rows, columns_named

HEADER_ROWS = 200  # how many are searched
Grid = Sequence[Sequence[Cell]]


def _filled(rows: Grid) -> list[tuple[int, set[int]]]:
    """The rows that are not empty, each with its columns that are not."""
    places = ({at for at, cell in enumerate(row) if cell != "" and as_text(cell).strip()} for row in rows)
    return [(index, filled) for index, filled in enumerate(places) if filled]


def _is_number(row: Sequence[Cell], place: int) -> bool:
    return place < len(row) and as_text(row[place]).strip().lstrip("-").replace(".", "", 1).isdecimal()


def headers(rows: Grid, field: str | None) -> Iterator[tuple[tuple[bool, int, int], int]]:
    """The merit and the index of each row that could be the header. A title may name the field too."""
    filled = _filled(rows)
    for position, (index, own) in enumerate(filled):
        if not (named := columns_named(field, rows[index])):
            continue
        above = [places for _, places in filled[:position]]
        below = rows[filled[min(position + 1, len(filled) - 1)][0]]
        # The first cell of pandas's header is empty.
        if any(len(places) > 1 and (len(places) >= len(own) or own - {0} <= places) for places in above):
            continue
        if len(own) == 1 and len(above) > 1 and filled[position - 1][0] == index - 1:
            continue  # in one column, only an empty row tells several titles from data
        if not (_is_number(rows[index], named[0]) and _is_number(below, named[0])):
            yield (len(own) > 1 and len(below) == len(rows[index]), -index, len(rows[index])), index


def likely_header(rows: Grid) -> Sequence[Cell]:
    """For a message: the first row that is as wide as most, and so no title."""
    widths = {index: max(places) + 1 for index, places in _filled(rows)}
    counts = collections.Counter(widths.values())
    usual = max(counts, key=lambda width: (width > 1, counts[width], width), default=0)
    return next((rows[index] for index, width in widths.items() if width >= usual), ())


def numbered_header(width: int) -> list[str]:
    return [str(number + 1) for number in range(width)]


def without_repeated_header(rows: Rows) -> Rows:
    """Appending one export to another repeats it. In a single column, it could as well be a text."""
    table, header = rows.table, list(rows.table.header or ())
    titles = set(map(as_text, header))
    if len(titles) < 2 or not table.shows_header or (titles - {""}).isdisjoint(rows.texts):
        return rows
    if any(row != header and set(map(as_text, row)) == titles for row in rows.cells):
        raise InputError(f"{table.name}: the header comes again with its columns in another order")
    return rows.only([row != header for row in rows.cells])

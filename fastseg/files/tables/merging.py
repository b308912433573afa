"""Make several tables, or records with no header, into one table whose columns and their kinds are known."""

from __future__ import annotations

import collections
import pickle
from collections.abc import Iterable, Iterator
from typing import IO, Any

from fastseg.errors import InputError
from fastseg.files.notices import notify
from fastseg.files.tables.cells import Cell, Literal, as_number
from fastseg.files.tables.delimited import MAX_COLUMNS
from fastseg.files.tables.table import BATCH_CELLS, Rows, Table, is_empty

_EXACT_IN_FLOAT = 2**53


class Long:
    """The kind of an integer that a float would change."""


def _kind(value: Cell) -> type:
    if type(value) is Literal:
        value = as_number(value)
    if type(value) is int and abs(value) > _EXACT_IN_FLOAT:
        return Long if abs(value) < 2**63 else str
    return type(value)


def as_records(table: Table, columns: list[str], rows: Rows) -> list[dict[str, Cell]]:
    """A blank line gives an empty record."""
    return (
        rows.cells if table.header is None else [dict(zip(columns, row, strict=False)) for row in rows.cells]
    )


def mention_titles(table: Table) -> None:
    if not all(map(is_empty, table.titles)):
        notify(f"{table.name}: the output has no place for the rows above the header")


def _replayed(spool: IO[bytes], count: int, columns: list[str]) -> Iterator[Rows]:
    spool.seek(0)
    step = BATCH_CELLS // len(columns) + 1
    for _ in range(count):
        records, texts = pickle.load(spool)
        for at in range(0, len(records), step):
            cells = [list(map(record.get, columns)) if record else [] for record in records[at : at + step]]
            yield Rows(cells, texts[at : at + step], [])


def merged(tables: Iterable[Table], field: str, spool: IO[bytes]) -> Table:
    """Columns are matched by name. Only the last row settles them, so the rows wait in a temporary file."""
    kinds: dict[str, set[type]] = collections.defaultdict(set)
    names, count = [], 0
    for table in tables:
        names.append(table.name)
        mention_titles(table)
        columns = table.columns
        kinds.update({column: set() for column in columns if column not in kinds})
        for rows in table.batches:
            records: list[dict[str, Any]] = as_records(table, columns, rows)
            for record in records:
                for column, value in record.items():
                    kinds[column].add(_kind(value))
            if len(kinds) > MAX_COLUMNS:
                raise InputError(f"{table.name}: past the limit of {MAX_COLUMNS:,} columns")
            pickle.dump((records, rows.texts), spool)
            count += 1
    header = list(kinds) or [field]
    found = [kinds[column] - {type(None)} for column in header]
    return Table(names[0], "", _replayed(spool, count, header), header, kinds=found)

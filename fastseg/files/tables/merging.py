"""Make several tables, or records with no header, into one table whose columns and their kinds are known."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Iterable, Iterator

from fastseg.errors import InputError
from fastseg.files.tables.cells import kind_of
from fastseg.files.tables.table import BATCH_CELLS, Rows, Table
from fastseg.limits import MAX_COLUMNS


def merged(batches: Iterable[Rows], with_kinds: bool) -> Iterator[Rows]:
    """Columns are matched by name. Only the last row settles them, so the rows wait in a temporary file."""
    kinds: dict[str, set[type]] = {}
    tables: list[Table] = []
    count = 0
    with tempfile.TemporaryFile() as spool:
        for rows in batches:
            records = rows.records()
            if not tables or rows.table is not tables[-1]:
                tables.append(rows.table)
            for column in (
                *rows.table.columns,
                *(key for record in records for key in record if key not in kinds),
            ):
                kinds.setdefault(column, set())
            if len(kinds) > MAX_COLUMNS:
                raise InputError(f"{rows.table.name}: past the limit of {MAX_COLUMNS:,} columns")
            for record in records if with_kinds else ():
                for column, value in record.items():
                    kinds[column].add(kind_of(value))
            try:
                pickle.dump((records, rows.texts), spool)
                spool.flush()
            except OSError as error:
                raise InputError(
                    f"cannot keep the rows in a temporary file: {error.strerror}; set TMPDIR"
                ) from None
            count += 1
        first, header = tables[0], list(kinds) or [str(tables[0].field)]
        table = Table(first.name, first.form, first.field, header)
        table.kinds = [kinds.get(column, set()) - {type(None)} for column in header]
        table.has_types = any(source.has_types for source in tables)
        table.shows_header, table.delimiter = first.shows_header, first.delimiter
        spool.seek(0)
        step = BATCH_CELLS // len(header) + 1
        for _ in range(count):
            records, texts = pickle.load(spool)
            for at in range(0, len(records) or 1, step):
                rows = Rows(table, [list(map(record.get, header)) for record in records[at : at + step]])
                rows.texts = texts[at : at + step]
                yield rows

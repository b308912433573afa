"""Write rows of Python values as Parquet."""

from __future__ import annotations

import contextlib
import datetime
from collections.abc import Sequence
from typing import Any

from fastseg.files.tables.cells import Cell, Literal, as_number, as_text, encoded
from fastseg.files.tables.merging import Long
from fastseg.files.tables.parquet import pa, pq

_TYPES = (
    ({bool}, pa.bool_()),
    ({int, Long}, pa.int64()),
    ({int, float}, pa.float64()),
    ({datetime.date}, pa.date32()),
    ({datetime.date, datetime.datetime}, pa.timestamp("us")),
)


def _type_of(kinds: set[type]) -> pa.DataType:
    """A column that no one type holds exactly is text."""
    return next((found for held, found in _TYPES if kinds and kinds <= held), pa.string())


def _array(values: list[Cell], kind: pa.DataType) -> pa.Array:
    if kind == pa.string():
        values = [None if value is None else encoded(as_text(value)) for value in values]
    elif pa.types.is_timestamp(kind):
        midnight = datetime.time()
        values = [
            datetime.datetime.combine(value, midnight) if type(value) is datetime.date else value
            for value in values
        ]
    else:
        values = [as_number(value) if type(value) is Literal else value for value in values]
    return pa.array(values, kind)


class ParquetWriter:
    def __init__(
        self, file: Any, columns: list[str], kinds: list[set[type]], cleanup: contextlib.ExitStack
    ) -> None:
        self._file, self._cleanup, self._writer = file, cleanup, None
        self._columns, self._types = [encoded(name).decode() for name in columns], list(map(_type_of, kinds))

    def encode(self, rows: Sequence[Sequence[Cell]]) -> pa.Table:
        arrays = [_array([row[index] for row in rows], kind) for index, kind in enumerate(self._types)]
        return pa.Table.from_arrays(arrays, self._columns)

    def write(self, table: pa.Table) -> None:
        writer = self._writer or self._cleanup.enter_context(pq.ParquetWriter(self._file, table.schema))
        self._writer = writer
        if len(table):
            writer.write_table(table)

    def finish(self) -> None:
        if self._writer:
            self._writer.close()

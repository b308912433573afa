"""Write Parquet. Columns that came from Parquet stay in Arrow's memory, and keep their types."""

from __future__ import annotations

import contextlib
import datetime
import json
import os
from collections.abc import Sequence
from typing import Any

from fastseg.errors import SettingError
from fastseg.files.tables.base_writer import ARROW, TableWriter
from fastseg.files.tables.cells import Cell, Literal, Long, as_number, as_text, encoded
from fastseg.files.tables.parquet import ArrowRows, pa, pq
from fastseg.files.tables.table import Rows, Table

_SPARK = b"org.apache.spark.sql.parquet.row.metadata"
_CODECS = {".gz": "gzip", ".zst": "zstd"}
_TYPES = (
    ({bool}, pa.bool_()),
    ({int, Long}, pa.int64()),
    ({int, float}, pa.float64()),
    ({datetime.date}, pa.date32()),
    ({datetime.date, datetime.datetime}, pa.timestamp("us")),
)


def _array(values: Sequence[Cell], kinds: set[type]) -> pa.Array:
    """A column that no one type holds exactly is text."""
    kind = next((found for held, found in _TYPES if kinds and kinds <= held), None)
    if kind is None:
        return pa.array([None if value is None else encoded(as_text(value)) for value in values], pa.string())
    values = [
        None if value == "" else as_number(value) if type(value) is Literal else value for value in values
    ]
    if pa.types.is_timestamp(kind):
        values = [value and datetime.datetime.fromisoformat(value.isoformat()) for value in values]
    return pa.array(values, kind)


def _spark_field(field: pa.Field) -> dict[str, Any]:
    return {"name": field.name, "type": _spark_type(field.type), "nullable": True, "metadata": {}}


def _spark_type(kind: pa.DataType) -> Any:
    """Of an added column or of a partition."""
    if pa.types.is_large_list(kind) or pa.types.is_list(kind):
        return {"type": "array", "elementType": _spark_type(kind.value_type), "containsNull": True}
    if pa.types.is_struct(kind):
        return {"type": "struct", "fields": list(map(_spark_field, kind))}
    return {pa.int32(): "integer", pa.int64(): "long", pa.string(): "string", pa.large_string(): "string"}[
        kind
    ]


def _described(schema: pa.Schema, added: Sequence[str]) -> pa.Schema:
    """Bring other libraries' notes up to date, or they would miss or mistake the added columns."""
    metadata = dict(schema.metadata or {})
    metadata.pop(b"huggingface", None)
    with contextlib.suppress(KeyError, TypeError, ValueError):  # pandas's note also keeps the index
        note = json.loads(metadata[b"pandas"])
        note["columns"] = [column for column in note["columns"] if column["name"] not in added]
        metadata[b"pandas"] = json.dumps(note).encode()
    with contextlib.suppress(KeyError, TypeError, ValueError):  # Spark's says that INT96 times were instants
        note = json.loads(metadata.pop(_SPARK))
        known = {field["name"]: field for field in note["fields"] if field["name"] not in added}
        note["fields"] = [known.get(field.name) or _spark_field(field) for field in schema]
        metadata[_SPARK] = json.dumps(note).encode()
    return schema.with_metadata(metadata)


class ParquetWriter(TableWriter):
    shape = ARROW
    _writer: Any = None

    def encode(self, rows: Rows, added: Sequence[pa.ChunkedArray]) -> pa.Table:
        table, titles = rows.table, [encoded(title).decode() for title in self.titles(rows.table)]
        if isinstance(rows, ArrowRows):
            arrow = rows.arrow
        else:
            arrays = list(map(_array, self.columns(rows), table.kinds or ()))
            arrow = pa.Table.from_arrays(arrays, titles[: len(arrays)])
        for place, column in zip(self.places(table), added, strict=True):
            put = arrow.set_column if place < arrow.num_columns else arrow.add_column
            arrow = put(place, titles[place], column)
        return arrow

    def write(self, table: Table, batch: pa.Table) -> None:
        if self._writer is None:
            codec = _CODECS.get(os.path.splitext(self.sink.name.lower())[1])
            if self.sink.compressor and not codec:
                raise SettingError(
                    f"{self.sink.name}: Parquet has no such codec: end the name in .gz or .zst"
                )
            self.sink.compressor = None  # Parquet compresses inside
            self._writer = pq.ParquetWriter(
                self.sink,
                _described(batch.schema, [batch.column_names[place] for place in self.places(table)]),
                compression=codec or "snappy",
                # Spark reads nanoseconds only as INT96.
                use_deprecated_int96_timestamps=getattr(table, "int96_unit", "") == "ns",
            )
        if len(batch):
            self._writer.write_table(batch)

    def finish(self) -> None:
        if self._writer:
            self._writer.close()

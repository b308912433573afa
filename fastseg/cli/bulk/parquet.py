"""`bulk --field` from Parquet to Parquet: the columns stay in Arrow's memory, and keep their types."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Callable, Iterator
from typing import Any

from fastseg.cli.bulk.cells import CellMaker
from fastseg.cli.bulk.inputs import Inputs
from fastseg.cli.output import Sink
from fastseg.cli.settings import BulkSettings
from fastseg.errors import InputError
from fastseg.files.tables.parquet import pa, pq
from fastseg.files.threads import Pipeline

_SPARK = b"org.apache.spark.sql.parquet.row.metadata"
_MAX_THREADS = 8  # each holds a batch and its tokens


def _spark_field(field: pa.Field) -> dict[str, Any]:
    return {"name": field.name, "type": _spark_type(field.type), "nullable": True, "metadata": {}}


def _spark_type(kind: pa.DataType) -> Any:
    """Of a column of tokens or of a partition."""
    if pa.types.is_large_list(kind):
        return {"type": "array", "elementType": _spark_type(kind.value_type), "containsNull": True}
    if pa.types.is_struct(kind):
        return {"type": "struct", "fields": list(map(_spark_field, kind))}
    return {pa.int32(): "integer", pa.int64(): "long"}.get(kind, "string")


def _described(schema: pa.Schema) -> pa.Schema:
    """Bring other libraries' notes up to date, or they would miss the tokens, which are the last column."""
    metadata, tokens = dict(schema.metadata or {}), schema.names[-1]
    metadata.pop(b"huggingface", None)
    with contextlib.suppress(KeyError, TypeError, ValueError):  # pandas's note also keeps the index
        note = json.loads(metadata[b"pandas"])
        note["columns"] = [column for column in note["columns"] if column["name"] != tokens]
        metadata[b"pandas"] = json.dumps(note).encode()
    with contextlib.suppress(KeyError, TypeError, ValueError):  # Spark's says that INT96 times were instants
        note = json.loads(metadata.pop(_SPARK))
        known = {field["name"]: field for field in note["fields"] if field["name"] != tokens}
        note["fields"] = [known.get(field.name) or _spark_field(field) for field in schema]
        metadata[_SPARK] = json.dumps(note).encode()
    return schema.with_metadata(metadata)


class ParquetJob:
    def __init__(self, settings: BulkSettings, cutter: CellMaker, sink: Sink) -> None:
        self._settings, self._cutter, self._sink = settings, cutter, sink

    def run(self, inputs: Inputs, threads: int, tick: Callable[[], None]) -> None:
        files = inputs.parquet_files(inputs.paths)

        def batches() -> Iterator[tuple[str, pa.Table]]:
            for path in inputs.paths:
                yield from ((path, table) for table in files.batches(path, inputs.add_consumed))

        def write(batch: tuple[str, pa.Table]) -> None:
            path, table = batch
            if not table.schema.equals(writer.schema):
                raise InputError(f"{path}: its columns differ from those of {inputs.paths[0]}")
            writer.write_table(table)

        rest = batches()
        first = self._with_tokens(next(rest))
        # Spark reads nanoseconds only as INT96.
        as_int96 = files.int96_unit == "ns"
        with pq.ParquetWriter(
            self._sink, _described(first[1].schema), use_deprecated_int96_timestamps=as_int96
        ) as writer:
            write(first)
            del first
            threads = min(threads, _MAX_THREADS)
            Pipeline(rest, self._with_tokens, write, weigh=lambda batch: 1, budget=threads + 1).run(
                threads, tick, awaits_reading=True
            )

    def _with_tokens(self, batch: tuple[str, pa.Table]) -> tuple[str, pa.Table]:
        (path, table), target = batch, self._settings.target
        if self._settings.into is None and target in table.column_names:
            raise InputError(f"{path}: it already has a column {target!r}: pass --into NAME")
        try:
            tokens = self._cutter.arrow(table[self._settings.source.field])
        except (InputError, UnicodeDecodeError):
            raise InputError(f"{path}: the column holds a string that is not valid UTF-8") from None
        if target in table.column_names:
            table = table.drop_columns([target])
        return path, table.append_column(target, tokens)

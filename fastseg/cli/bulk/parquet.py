"""`bulk --field` on Parquet: copy the table batch by batch, with a column of tokens added."""

from __future__ import annotations

import contextlib
import itertools
import json
import os
from collections.abc import Callable, Iterator
from typing import BinaryIO

from fastseg.cli.bulk.formats import Formatter
from fastseg.cli.bulk.records import DEFAULT_TARGET
from fastseg.errors import InputError

# Arrow's own allocator holds on to much more than it uses. It reads this when first imported.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
try:
    import pyarrow as pa
    import pyarrow.parquet as pq
except ImportError:
    raise InputError('reading Parquet needs pyarrow: pip install "fastseg[arrow]"') from None

from fastseg.integrations import arrow

_ROWS_AT_ONCE = 16
_BATCH_BYTES = 1 << 20  # of input, before compression; each batch becomes a row group
# These describe the old columns, and their readers would believe them and miss the new one.
_STALE_METADATA = (b"org.apache.spark.sql.parquet.row.metadata", b"huggingface")


def _tables(path: str, field: str) -> Iterator[tuple[pa.Table, int]]:
    """A file's rows in batches, at least one, each with the share of the file's bytes that it stands for."""
    try:
        # Opened here, since pyarrow would take a name that looks like a URL for one.
        with (
            open(path, "rb") as stream,
            pq.ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False) as file,
        ):
            schema, facts = file.schema_arrow, file.metadata
            if schema.names.count(field) != 1:
                raise InputError(f"{path}: no single column {field!r}; it has {', '.join(schema.names)}")
            if not arrow.holds_strings(kind := schema.field(field).type):
                raise InputError(f"{path}: the column {field!r} holds {kind}, not strings")
            if not facts.num_rows:
                yield schema.empty_table(), 0
                return
            size = sum(facts.row_group(index).total_byte_size for index in range(facts.num_row_groups))
            rows = min(max(_BATCH_BYTES * facts.num_rows // max(size, 1), 1), 1 << 16)
            for batch in file.iter_batches(rows, use_threads=False):
                yield pa.Table.from_batches([batch]), os.path.getsize(path) * len(batch) // facts.num_rows
    except (OSError, ValueError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot read as Parquet: {error}") from None


def _texts(table: pa.Table, path: str, field: str) -> list[str | None]:
    try:
        return table[field].to_pylist()
    except UnicodeDecodeError:
        raise InputError(f"{path}: the column holds a string that is not valid UTF-8") from None


def _described(schema: pa.Schema) -> pa.Schema:
    """The schema, without what other libraries noted of the old columns. The last column is the tokens."""
    metadata = {key: value for key, value in (schema.metadata or {}).items() if key not in _STALE_METADATA}
    with contextlib.suppress(KeyError, TypeError, ValueError):  # pandas's note also keeps the index
        note = json.loads(metadata[b"pandas"])
        note["columns"] = [column for column in note["columns"] if column["name"] != schema.names[-1]]
        metadata[b"pandas"] = json.dumps(note).encode()
    return schema.with_metadata(metadata)


def field_lines(paths: list[str], field: str) -> Iterator[bytes]:
    """The texts of the column, as lines of UTF-8."""
    for path in paths:
        for table, _ in _tables(path, field):
            yield "\n".join(filter(None, _texts(table, path, field))).encode()


class ParquetCopy:
    def __init__(self, formatter: Formatter, field: str, target: str | None, threads: int) -> None:
        self._formatter, self._field, self._target, self._threads = formatter, field, target, threads
        self.consumed = 0  # bytes of input

    def run(self, paths: list[str], output: BinaryIO, tick: Callable[[], None]) -> None:
        writer = None
        try:
            for path in paths:
                for table, size in _tables(path, self._field):
                    table = self._with_tokens(table, path)
                    if writer is None:
                        writer = pq.ParquetWriter(output, _described(table.schema))
                    if not table.schema.equals(writer.schema):
                        raise InputError(f"{path}: its columns differ from those of {paths[0]}")
                    writer.write_table(table)
                    self.consumed += size
                    tick()
        finally:
            if writer is not None:
                writer.close()

    def _with_tokens(self, table: pa.Table, path: str) -> pa.Table:
        if self._target is None and DEFAULT_TARGET in table.column_names:
            raise InputError(f"{path}: it already has a column {DEFAULT_TARGET!r}: pass --into NAME")
        tokens = self._tokens(table, path)
        if self._target in table.column_names:
            table = table.drop_columns([self._target])
        return table.append_column(self._target or DEFAULT_TARGET, tokens)

    def _tokens(self, table: pa.Table, path: str) -> pa.ChunkedArray:
        formatter = self._formatter
        if formatter.is_plain:
            try:
                return arrow.cut(
                    table[self._field], formatter.segmenter, threads=self._threads, keep_whitespace=False
                )
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
        kind = arrow.TOKENS
        if formatter.format == "jsonl":
            fields = {"text": pa.string(), "start": pa.int64(), "end": pa.int64(), "kind": pa.string()}
            kind = pa.large_list(pa.struct(fields | ({"tag": pa.string()} if formatter.tags else {})))
        rows = (None if text is None else formatter.values(text) for text in _texts(table, path, self._field))
        # A few rows at a time, since a whole batch of tokens as Python objects would fill memory.
        groups = iter(lambda: list(itertools.islice(rows, _ROWS_AT_ONCE)), [])
        return pa.chunked_array([pa.array(group, kind) for group in groups], kind)

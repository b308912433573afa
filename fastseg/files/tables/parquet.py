"""Read Parquet in batches of bounded size, with the values and partition columns that its writer meant."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterator

from fastseg.errors import InputError
from fastseg.files.tables import forms
from fastseg.files.tables.table import Rows, Table, listed

# Arrow's own allocator holds on to much more than it uses. It reads this when first imported.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
try:
    import pyarrow as pa
    import pyarrow.parquet as pq
except ImportError:
    raise InputError("Parquet files need pyarrow: pip install pyarrow") from None

_BATCH_BYTES = 1 << 20  # each batch becomes a row group
# A file's own sizes count a repeated text once, so rows are read a few at a time and then measured.
_ROWS_AT_ONCE = 256
_PYTHON_ROWS = 4096

Partition = dict[str, pa.Scalar]


@contextlib.contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise InputError(f"{path}: it holds a string that is not valid UTF-8") from None
    except (OSError, ValueError, OverflowError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot read as Parquet: {error}") from None


@contextlib.contextmanager
def _opened(path: str, int96_unit: str) -> Iterator[pq.ParquetFile]:
    how = {"buffer_size": 1 << 20, "pre_buffer": False, "coerce_int96_timestamp_unit": int96_unit}
    # Opened here, since pyarrow would take a name that looks like a URL for one.
    with _reading(path), open(path, "rb") as stream, pq.ParquetFile(stream, **how) as file:
        yield file


def _partitions(folder: str, paths: list[str]) -> dict[str, Partition]:
    """The columns that folders such as day=2024-01-05 stand for."""
    import pyarrow.dataset as ds

    with _reading(folder):
        files, base = [os.path.abspath(path) for path in paths], os.path.abspath(folder).replace(os.sep, "/")
        dataset = ds.dataset(files, format="parquet", partitioning="hive", partition_base_dir=base)
        fields = dataset.partitioning.schema
        keys = [ds.get_partition_keys(part.partition_expression) for part in dataset.get_fragments()]
        return {
            path: {field.name: pa.scalar(found.get(field.name), field.type) for field in fields}
            for path, found in zip(paths, keys, strict=True)
        }


def _int96_columns(path: str, unit: str) -> Iterator[pa.Array]:
    with _opened(path, unit) as file:
        names = [column.path for column in file.schema if column.physical_type == "INT96"]
        if names := [name for name in names if name in file.schema_arrow.names]:
            for batch in file.iter_batches(columns=names, use_threads=False):
                yield from (column.view(pa.int64()) for column in batch.columns)


def _int96_unit(paths: list[str]) -> str:
    """An int64 holds either INT96's years up to 9999, in microseconds, or its nanoseconds."""
    has_far_years = has_nanoseconds = False
    for path in paths:
        for micro, nano in zip(_int96_columns(path, "us"), _int96_columns(path, "ns"), strict=True):
            import pyarrow.compute as pc

            has_far_years |= (pc.max(pc.abs(micro)).as_py() or 0) > 2**63 // 1000
            has_nanoseconds |= pc.not_equal(pc.multiply(micro, 1000), nano).true_count > 0  # both wrap alike
        if has_far_years and has_nanoseconds:
            raise InputError(f"{path}: its times have both nanoseconds and years outside 1678 to 2261")
    return "ns" if has_nanoseconds else "us"


class ParquetFiles:
    """`folders` gives, for a file that was found in a folder, that folder."""

    def __init__(self, paths: list[str], folders: dict[str, str], field: str) -> None:
        self.paths, self.field = paths, field
        self.int96_unit = _int96_unit(paths)
        self._partitions: dict[str, Partition] = {}
        for folder in {folders[path] for path in paths if path in folders}:
            inside = [path for path in paths if folders.get(path) == folder]
            if any("=" in os.path.dirname(os.path.relpath(path, folder)) for path in inside):
                self._partitions |= _partitions(folder, inside)

    def batches(self, path: str, on_read: Callable[[int], object]) -> Iterator[pa.Table]:
        """At least one. `on_read` is told how many of the file's bytes each stands for."""
        with _opened(path, self.int96_unit) as file:
            schema, facts = file.schema_arrow, file.metadata
            self._check_field(path, self._partitioned(pa.Table.from_batches([], schema), path).schema)
            if not facts.num_rows:
                yield self._partitioned(schema.empty_table(), path)
                return
            size = sum(facts.row_group(index).total_byte_size for index in range(facts.num_row_groups))
            rows = min(max(_BATCH_BYTES * facts.num_rows // max(size, 1), 1), _ROWS_AT_ONCE)
            for table in self._gathered(file.iter_batches(rows, use_threads=False)):
                on_read(os.path.getsize(path) * len(table) // facts.num_rows)
                yield self._partitioned(table, path)

    def _gathered(self, batches: Iterator[pa.RecordBatch]) -> Iterator[pa.Table]:
        waiting: list[pa.RecordBatch] = []
        size = 0
        for batch in batches:
            columns = batch.columns
            for index, column in enumerate(columns):
                if not pa.types.is_dictionary(column.type):
                    size += column.get_total_buffer_size() + len(column)
                    continue
                size += column.dictionary_decode().nbytes
                # Each batch comes with a copy of the whole dictionary.
                if waiting and (known := waiting[-1].column(index).dictionary).equals(column.dictionary):
                    columns[index] = pa.DictionaryArray.from_arrays(
                        column.indices, known, ordered=column.type.ordered
                    )
            waiting.append(pa.RecordBatch.from_arrays(columns, schema=batch.schema))
            if size >= _BATCH_BYTES:
                yield pa.Table.from_batches(waiting).combine_chunks()
                waiting, size = [], 0
        if waiting:
            yield pa.Table.from_batches(waiting).combine_chunks()

    def _partitioned(self, table: pa.Table, path: str) -> pa.Table:
        for name, value in self._partitions.get(path, {}).items():
            if name not in table.column_names:
                table = table.append_column(name, pa.repeat(value, len(table)))
        return table

    def _check_field(self, path: str, schema: pa.Schema) -> None:
        if schema.names.count(self.field) != 1:
            raise InputError(f"{path}: no single column {self.field!r}; it has {listed(schema.names)}")
        kind = schema.field(self.field).type
        values = kind.value_type if pa.types.is_dictionary(kind) else kind
        if values not in (pa.string(), pa.large_string(), pa.string_view(), pa.null()):
            raise InputError(f"{path}: the column {self.field!r} holds {kind}, not strings")

    def texts(self, table: pa.Table, path: str) -> list[str | None]:
        with _reading(path):
            return table[self.field].to_pylist()

    def table(self, path: str, on_read: Callable[[int], object], texts_only: bool = False) -> Table:
        """The file as Python values."""
        batches = self.batches(path, on_read)
        first = next(batches)

        def rows(batch: pa.Table | None) -> Iterator[Rows]:
            while batch is not None:
                for at in range(0, len(batch), _PYTHON_ROWS):
                    part = batch.slice(at, _PYTHON_ROWS)
                    with _reading(path):
                        columns = [] if texts_only else [column.to_pylist() for column in part.columns]
                    yield Rows(list(map(list, zip(*columns, strict=True))), self.texts(part, path), [])
                batch = next(batches, None)

        return Table(path, forms.PARQUET, rows(first), first.column_names)

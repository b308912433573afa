"""Read Parquet in batches of bounded size, with the values and partition columns that its writer meant."""

from __future__ import annotations

import contextlib
import functools
import os
import urllib.parse
from collections.abc import Callable, Iterator

from fastseg.errors import InputError
from fastseg.files.tables import forms
from fastseg.files.tables.cells import Cell, as_text
from fastseg.files.tables.settings import Reading
from fastseg.files.tables.table import Rows, Table, listed, no_column

# Arrow's own allocator holds on to much more than it uses. It reads this when first imported.
os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
try:
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.parquet as pq
except ImportError:
    raise InputError("Parquet files need a library: pip install pyarrow") from None

_BATCH_BYTES = 1 << 20  # each batch becomes a row group
_MOST_BYTES_AT_ONCE = 16 << 20
_MOST_ROWS_AT_ONCE = 1024
_PAGE_HEADER = 1 << 14  # at most, with its statistics
_STRINGS = (pa.string(), pa.large_string(), pa.string_view(), pa.null())


@contextlib.contextmanager
def _reading(path: str) -> Iterator[None]:
    try:
        yield
    except UnicodeDecodeError:
        raise InputError(f"{path}: it holds a string that is not valid UTF-8") from None
    except (OSError, ValueError, OverflowError, pa.ArrowException) as error:
        raise InputError(f"{path}: cannot read as Parquet: {error}") from None


@contextlib.contextmanager
def _opened(path: str, int96_unit: str, **how: object) -> Iterator[pq.ParquetFile]:
    how |= {"buffer_size": 1 << 20, "pre_buffer": False, "page_checksum_verification": True}
    # Opened here, since pyarrow would take a name that looks like a URL for one.
    with (
        _reading(path),
        open(path, "rb") as stream,
        pq.ParquetFile(stream, coerce_int96_timestamp_unit=int96_unit, **how) as file,
    ):
        yield file


def _partitions(paths: list[str], folders: dict[str, str]) -> dict[str, pa.Array]:
    """The columns that folders such as day=2024-01-05 stand for, each with its value for every file."""
    found: dict[str, list[str | None]] = {}
    for index, path in enumerate(paths):
        for part in os.path.relpath(path, folders[path]).split(os.sep)[:-1] if path in folders else ():
            name, is_key, value = map(urllib.parse.unquote, part.partition("="))
            if is_key and value != "__HIVE_DEFAULT_PARTITION__":
                found.setdefault(name, [None] * len(paths))[index] = value
    columns = {name: pa.array(values, pa.string()) for name, values in found.items()}
    for name, column in columns.items():
        for kind in pa.int64(), pa.int32():
            with contextlib.suppress(pa.ArrowInvalid):  # text, unless numbers spell the names again
                columns[name] = column.cast(kind) if column.cast(kind).cast(pa.string()) == column else column
    return columns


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
            has_far_years |= (pc.max(pc.abs(micro)).as_py() or 0) > 2**63 // 1000
            has_nanoseconds |= pc.not_equal(pc.multiply(micro, 1000), nano).true_count > 0  # both wrap alike
        if has_far_years and has_nanoseconds:
            raise InputError(f"{path}: its times have both nanoseconds and years outside 1678 to 2261")
    return "ns" if has_nanoseconds else "us"


def _retyped(kind: pa.DataType, change: Callable[[pa.DataType], pa.DataType]) -> pa.DataType:
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_retyped(field.type, change)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind):
        inner = _retyped(kind.value_type, change)
        return kind if inner == kind.value_type else pa.large_list(inner)
    return change(kind)


def _values(column: pa.ChunkedArray) -> list[Cell]:
    """Python has no nanoseconds and no float32, so these go by way of their text."""

    def spelt(kind: pa.DataType) -> pa.DataType:
        return pa.string() if kind == pa.float32() or _has_nanoseconds(kind) else kind

    def final(kind: pa.DataType) -> pa.DataType:
        return pa.float64() if kind == pa.float32() else spelt(kind)

    if pa.types.is_timestamp(kind := column.type) and kind.unit == "ns":
        with contextlib.suppress(pa.ArrowInvalid):  # pandas writes every time so, and few have any
            return column.cast(pa.timestamp("us", kind.tz)).to_pylist()
    return column.cast(_retyped(kind, spelt)).cast(_retyped(kind, final)).to_pylist()


def _has_nanoseconds(kind: pa.DataType) -> bool:
    return getattr(kind, "unit", "") == "ns" and not pa.types.is_duration(kind)


def _column(arrow: pa.Table, name: str, title: str | None) -> pa.ChunkedArray:
    """`meta.text` is that column, or else `text` inside `meta`."""
    flat = arrow
    while title not in flat.column_names and any(pa.types.is_struct(field.type) for field in flat.schema):
        flat = flat.flatten()
    if flat.column_names.count(title) != 1:
        raise no_column(name, title, listed(arrow.column_names))
    return flat[title]


class ParquetTable(Table):
    int96_unit = "us"


class ArrowRows(Rows):
    """The columns stay in Arrow's memory unless Python's values are asked for."""

    def __init__(self, table: Table, arrow: pa.Table, path: str) -> None:
        self.table, self.arrow, self.path, self.written = table, arrow, path, None
        self.arrow_texts = _column(arrow, path, table.field)

    @property
    def size(self) -> int:
        return self.arrow_texts.nbytes // 4  # or no two of these large batches would be in hand at once

    @functools.cached_property
    def cells(self) -> list[list[Cell]]:  # type: ignore[override]
        with _reading(str(self.path)):
            return list(map(list, zip(*map(_values, self.arrow.columns), strict=True)))

    def column(self, title: str | None) -> list[str | None]:
        with _reading(str(self.path)):
            values = _values(_column(self.arrow, str(self.path), title))
        return values if title == self.table.field else list(map(as_text, values))


def _plain(column: pa.Array) -> pa.Array:
    return column.dictionary_decode() if pa.types.is_dictionary(column.type) else column


def _longest(column: pa.Array) -> int:
    values = column.dictionary if pa.types.is_dictionary(column.type) else column
    with contextlib.suppress(pa.ArrowNotImplementedError):  # a decimal is stored as bytes too
        return pc.max(pc.binary_length(values.cast(pa.large_binary()))).as_py() or 0
    return 0


def _row_group(
    path: str, unit: str, file: pq.ParquetFile, group: int, reading: Reading
) -> Iterator[pa.Table]:
    """A file's own sizes count a repeated text once, so the longest in its dictionaries bounds each read."""
    facts, goal = file.metadata.row_group(group), reading.batch_bytes or _BATCH_BYTES
    chunks = [facts.column(index) for index in range(facts.num_columns)]
    sizes = [chunk.total_uncompressed_size // facts.num_rows for chunk in chunks]
    texts = [chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"]
    texts = [name for name in texts if name in file.schema_arrow.names]

    def checked(longest: int) -> int:
        if longest > reading.max_line_bytes:
            limit = f"the limit of {reading.max_line_bytes >> 20} MiB"
            raise InputError(f"{path}: a cell is longer than {limit}; --max-line raises it")
        return max(longest, 1)

    longest = checked(max(sizes) - _PAGE_HEADER)
    if texts:
        with _opened(path, unit, metadata=file.metadata, read_dictionary=texts) as probe:
            first = next(probe.iter_batches(1, [group], texts, use_threads=False))
            longest = checked(max(map(_longest, first.columns)))
    count = min(goal // (sum(sizes) + 1), _MOST_BYTES_AT_ONCE // longest, _MOST_ROWS_AT_ONCE) or 1
    waiting, size = [], 0
    for batch in file.iter_batches(count, [group], use_threads=False):
        waiting.append(batch)
        size += sum(_plain(column).nbytes for column in batch.columns)
        if size > reading.max_line_bytes:
            checked(max((_longest(batch[name]) for name in texts), default=0))
        if size >= goal:
            yield pa.Table.from_batches(waiting).combine_chunks()
            waiting, size = [], 0
    if waiting:
        yield pa.Table.from_batches(waiting).combine_chunks()


def read_parquet(paths: list[str], folders: dict[str, str], reading: Reading) -> Iterator[Rows]:
    """One table, with the files' columns matched by name. `folders` has the one that each was found in."""
    unit, schema = _int96_unit(paths), None
    for path in paths:
        with _opened(path, unit) as file:
            own = file.schema_arrow
        texts = _column(pa.Table.from_batches([], own), path, reading.field).type
        if (texts.value_type if pa.types.is_dictionary(texts) else texts) not in _STRINGS:
            raise InputError(f"{path}: the column {reading.field!r} holds {texts}, not strings")
        try:
            schema = pa.unify_schemas([schema or own, own], promote_options="permissive")
        except pa.ArrowException as error:
            raise InputError(f"{path}: its columns do not go with those of {paths[0]}: {error}") from None
    assert schema is not None
    partitions = {
        name: keys for name, keys in _partitions(paths, folders).items() if name not in schema.names
    }
    for name, keys in partitions.items():
        schema = schema.append(pa.field(name, keys.type))
    with _reading(paths[0]):
        if paths[1:]:  # a file may lack any column
            schema = pa.schema([field.with_nullable(True) for field in schema], schema.metadata)
        table = ParquetTable(paths[0], forms.PARQUET, reading.field, schema.names)
        table.int96_unit = unit
        yield ArrowRows(table, pa.Table.from_batches([], schema), paths[0])
    for index, path in enumerate(paths):
        with _opened(path, unit) as file:
            groups = [
                group for group in range(file.num_row_groups) if file.metadata.row_group(group).num_rows
            ]
            for part in (part for group in groups for part in _row_group(path, unit, file, group, reading)):
                columns = [
                    part[field.name].cast(field.type)
                    if field.name in part.column_names
                    else pa.repeat(partitions[field.name][index], len(part))
                    if field.name in partitions
                    else pa.nulls(len(part), field.type)
                    for field in schema
                ]
                yield ArrowRows(table, pa.Table.from_arrays(columns, schema=schema), path)

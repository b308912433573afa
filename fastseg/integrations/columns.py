"""Takes an Arrow column of strings through a Writer, in batches and on threads. Internal."""

from __future__ import annotations

import functools
import itertools
import numbers
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastseg.engine.output._texts import Cells
from fastseg.engine.output.writer import TokenLists, Writer
from fastseg.errors import InputError
from fastseg.files.parallel import ordered_map
from fastseg.tokens import KINDS

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError("fastseg.integrations.arrow needs pyarrow: pip install pyarrow") from error

# What a text becomes.
WORDS = "words"  # a list of strings, which are word/tag if the writer tags
PAIRS = "pairs"  # a list of (text, tag)
OBJECTS = "objects"  # a list of (text, start, end, kind), with a tag if the writer tags
JOINED = "joined"  # one string

TOKENS = pa.large_list(pa.large_string())
_BATCH_BYTES = 1 << 19
_BATCH_ROWS = 1 << 15


@functools.cache
def result_type(shape: str, tags: bool) -> pa.DataType:
    if shape in (WORDS, JOINED):
        return TOKENS if shape == WORDS else pa.large_string()
    fields = {"text": pa.string()}
    if shape == OBJECTS:
        fields |= {"start": pa.int64(), "end": pa.int64(), "kind": pa.string()}
    return pa.large_list(pa.struct(fields | ({"tag": pa.string()} if tags else {})))


def holds_strings(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        kind = kind.value_type
    return kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())


def _offsets(strings: pa.Array) -> np.ndarray:
    return np.frombuffer(strings.buffers()[1], np.int64, len(strings) + 1, 8 * strings.offset)


def _large_strings(chunk: pa.Array) -> Iterator[pa.Array]:
    """Converting copies views and dictionaries, so it goes in slices while other threads cut."""
    words = chunk.dictionary.cast(pa.large_string()) if pa.types.is_dictionary(chunk.type) else None
    for start in range(0, len(chunk), _BATCH_ROWS):
        rows = chunk[start : start + _BATCH_ROWS]
        yield rows.cast(pa.large_string()) if words is None else words.take(rows.indices)


def _batches(chunks: list[pa.Array]) -> Iterator[pa.Array]:
    """Slices of about equal bytes, so that the threads finish together."""
    for strings in itertools.chain.from_iterable(map(_large_strings, chunks)):
        offsets = _offsets(strings)
        marks = np.searchsorted(offsets, np.arange(offsets[0] + _BATCH_BYTES, offsets[-1], _BATCH_BYTES))
        for start, end in itertools.pairwise(sorted({0, *marks.tolist(), len(strings)})):
            yield strings[start:end]


def _array(kind: pa.DataType, count: int, *buffers: Any) -> pa.Array:
    """As `pa.array` would, but that imports pandas, which takes 50 MB."""
    return pa.Array.from_buffers(kind, count, [None, *map(pa.py_buffer, buffers)])


@functools.lru_cache(4)
def _names(names: tuple[str, ...]) -> pa.Array:
    encoded = [name.encode("utf-8", "backslashreplace") for name in names]
    offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
    return _array(pa.string(), len(encoded), offsets, b"".join(encoded))


def _nullable(kind: pa.DataType, valid: pa.Array | None, offsets: Any, values: Any) -> pa.Array:
    # Concatenating moves the bits of a slice to the start of a buffer.
    buffers = [None if valid is None else pa.concat_arrays([valid]).buffers()[1], pa.py_buffer(offsets)]
    count = memoryview(offsets).nbytes // 8 - 1
    if isinstance(values, pa.Array):
        return pa.Array.from_buffers(kind, count, buffers, children=[values])
    return pa.Array.from_buffers(kind, count, [*buffers, pa.py_buffer(values)])


def _tokens(lists: TokenLists, kind: pa.DataType) -> pa.Array:
    count = len(memoryview(lists.byte_ends)) // 8 - 1
    words = _array(pa.large_string(), count, lists.byte_ends, lists.data)
    if kind == words.type:
        return words
    fields = [words.cast(pa.string())]
    if lists.kinds is not None:
        fields += _array(pa.int64(), count, lists.starts), _array(pa.int64(), count, lists.ends)
        fields.append(_names(KINDS).take(_array(pa.uint8(), count, lists.kinds)))
    if lists.tags is not None:
        fields.append(_names(tuple(lists.tag_names)).take(_array(pa.uint32(), count, lists.tags)))
    return pa.StructArray.from_arrays(fields, fields=list(kind))


def _write_batch(strings: pa.Array, writer: Writer, shape: str, keep_whitespace: bool) -> pa.Array:
    valid, kind = None, result_type(shape, writer.tags)
    if strings.null_count:  # a null may cover any bytes at all, which taking the rows again leaves behind
        every_row = _array(pa.int64(), len(strings), np.arange(len(strings), dtype=np.int64))
        valid, strings = strings.is_valid(), strings.take(every_row)
    offsets = _offsets(strings)
    data = memoryview(strings.buffers()[2] or b"").cast("B")[offsets[0] : offsets[-1]]
    texts = Cells(data, offsets - offsets[0])
    try:
        if shape == JOINED:
            return _nullable(kind, valid, *writer.cells(texts))
        lists = writer.lists(
            texts, keep_whitespace=keep_whitespace, with_offsets=shape == OBJECTS, attach_tags=shape == WORDS
        )
    except UnicodeDecodeError:
        raise InputError("the column holds a string that is not valid UTF-8") from None
    return _nullable(kind, valid, lists.rows, _tokens(lists, kind.value_type))


def _as_text(row: int, value: Any) -> str | None:
    """A spreadsheet's column of text holds a number wherever someone typed just that."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, numbers.Number) and not isinstance(value, bool):
        return str(value) if value == value else None
    if type(value).__name__ in ("NAType", "NaTType"):  # pandas's other nulls
        return None
    raise TypeError(f"expected a column of strings, but row {row} holds {type(value).__name__}")


def _as_chunks(column: Any) -> pa.ChunkedArray:
    if not isinstance(column, pa.Array | pa.ChunkedArray):
        values = list(column) if isinstance(column, Iterator) else column
        try:
            try:
                column = pa.array(values, from_pandas=True)  # so that NaN, pandas's missing string, is a null
            except (pa.ArrowTypeError, pa.ArrowInvalid, OverflowError):
                column = pa.array(list(itertools.starmap(_as_text, enumerate(values))), pa.large_string())
        except UnicodeEncodeError:
            raise InputError("the column holds a lone surrogate, which Arrow's UTF-8 cannot") from None
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])


def write(column: Any, writer: Writer, shape: str, *, threads: int, keep_whitespace: bool) -> pa.ChunkedArray:
    """`column` is Arrow's, or anything that `pa.array` takes. A null stays null."""
    column = _as_chunks(column)
    if not holds_strings(column.type) and column.null_count < len(column):
        raise TypeError(f"expected a column of strings, not of {column.type}")
    batches = _batches(column.chunks if holds_strings(column.type) else [pa.nulls(len(column))])
    work = functools.partial(_write_batch, writer=writer, shape=shape, keep_whitespace=keep_whitespace)
    return pa.chunked_array(list(ordered_map(work, batches, threads)), result_type(shape, writer.tags))


def _values(field: pa.Array) -> list[Any]:
    """A word that recurs is one string, which is quicker to make and takes less memory."""
    if pa.types.is_integer(field.type):
        return field.to_numpy().tolist()
    coded = field.dictionary_encode()
    return coded.dictionary.to_numpy(zero_copy_only=False)[coded.indices.to_numpy()].tolist()


def _items(tokens: pa.Array) -> list[Any]:
    if not pa.types.is_struct(tokens.type):
        return _values(tokens)
    rows = zip(*map(_values, tokens.flatten()), strict=True)
    if tokens.type.num_fields == 2:  # a display is several times as quick as dict(zip(...))
        return [{"text": text, "tag": tag} for text, tag in rows]
    return [{"text": text, "start": start, "end": end, "kind": kind} for text, start, end, kind in rows]


def as_lists(tokens: pa.ChunkedArray) -> list[list[Any] | None]:
    """A quicker `to_pylist` for what `write` gave as WORDS, PAIRS, or OBJECTS with no tag."""
    rows: list[list[Any] | None] = []
    for chunk in tokens.chunks:
        items, spans = _items(chunk.values), itertools.pairwise(_offsets(chunk).tolist())
        for (start, end), is_valid in zip(spans, chunk.is_valid().to_pylist(), strict=True):
            rows.append(items[start:end] if is_valid else None)
    return rows


def concatenated(tokens: pa.ChunkedArray, threads: int) -> pa.Array:
    """`combine_chunks` on several threads: on one, the copy would undo much of what they gained."""
    if tokens.num_chunks == 1:
        return tokens.chunk(0)
    if threads == 1 or not tokens.num_chunks or tokens.type != TOKENS:
        return tokens.combine_chunks()
    sizes = [(len(chunk), len(chunk.values), _offsets(chunk.values)[-1]) for chunk in tokens.chunks]
    starts = np.cumsum([(0, 0, 0), *sizes], axis=0).tolist()
    row_count, token_count, byte_count = starts[-1]
    rows, ends = np.zeros(row_count + 1, np.int64), np.zeros(token_count + 1, np.int64)
    data = np.empty(byte_count, np.uint8)

    def copy(index: int) -> None:
        chunk = tokens.chunk(index)
        (row, token, byte), (last_row, last_token, last_byte) = starts[index : index + 2]
        np.add(_offsets(chunk)[1:], token, out=rows[row + 1 : last_row + 1])
        np.add(_offsets(chunk.values)[1:], byte, out=ends[token + 1 : last_token + 1])
        data[byte:last_byte] = np.frombuffer(chunk.values.buffers()[2] or b"", np.uint8, last_byte - byte)

    list(ordered_map(copy, range(tokens.num_chunks), threads))
    values = pa.LargeStringArray.from_buffers(token_count, pa.py_buffer(ends), pa.py_buffer(data))
    return _nullable(TOKENS, tokens.is_valid().combine_chunks() if tokens.null_count else None, rows, values)

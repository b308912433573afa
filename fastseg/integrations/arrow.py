"""Segment a column of strings, with no Python object per row or token."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from fastseg.errors import InputError, SettingError
from fastseg.inner import Inner
from fastseg.io.threads import Pipeline, available_cores
from fastseg.segmenter import Segmenter

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError('fastseg.integrations.arrow needs pyarrow: pip install "fastseg[arrow]"') from error

__all__ = ["cut"]

TOKENS = pa.large_list(pa.large_string())
_BATCH_BYTES = 1 << 19
_BATCH_ROWS = 1 << 15


@functools.cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def holds_strings(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        kind = kind.value_type
    return kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())


def _offsets(strings: pa.Array) -> np.ndarray:
    return np.frombuffer(strings.buffers()[1], np.int64, len(strings) + 1, 8 * strings.offset)


def _numbers(values: np.ndarray) -> pa.Array:
    """As `pa.array` would, but that imports pandas, which takes 50 MB."""
    return pa.Array.from_buffers(pa.int64(), len(values), [None, pa.py_buffer(values)])


def _lists(rows: np.ndarray, tokens: pa.Array, valid: pa.Array | None) -> pa.Array:
    # Concatenating moves the bits of a slice to the start of a buffer.
    buffers = [None if valid is None else pa.concat_arrays([valid]).buffers()[1], pa.py_buffer(rows)]
    return pa.Array.from_buffers(TOKENS, len(rows) - 1, buffers, children=[tokens])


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


def _without_whitespace(rows: np.ndarray, tokens: pa.Array) -> tuple[np.ndarray, pa.Array]:
    import pyarrow.compute as pc

    blank = pc.utf8_is_space(tokens)
    if not blank.true_count:
        return rows, tokens
    dropped = np.flatnonzero(
        np.unpackbits(np.frombuffer(blank.buffers()[1], np.uint8), count=len(blank), bitorder="little")
    )
    return rows - np.searchsorted(dropped, rows), tokens.filter(pc.invert(blank))


def _cut_strings(strings: pa.Array, segmenter: Segmenter, keep_whitespace: bool) -> pa.Array:
    valid = None
    if strings.null_count:  # a null may cover any bytes at all, which taking the rows again leaves behind
        valid, strings = strings.is_valid(), strings.take(_numbers(np.arange(len(strings), dtype=np.int64)))
    offsets = _offsets(strings)
    data = memoryview(strings.buffers()[2] or b"").cast("B")[offsets[0] : offsets[-1]]
    try:
        row_ends, token_ends, token_bytes = Inner(segmenter).cut_column(offsets - offsets[0], data)
    except UnicodeDecodeError:
        raise InputError("the column holds a string that is not valid UTF-8") from None
    rows = np.frombuffer(row_ends, np.int64)
    tokens = pa.LargeStringArray.from_buffers(
        int(rows[-1]), pa.py_buffer(token_ends), pa.py_buffer(token_bytes)
    )
    if not keep_whitespace:
        rows, tokens = _without_whitespace(rows, tokens)
    return _lists(rows, tokens, valid)


def _map(work: Callable[[Any], Any], items: Iterable[Any], threads: int) -> list[Any]:
    if threads == 1:
        return list(map(work, items))
    results: list[Any] = []
    Pipeline(items, work, results.append, weigh=lambda item: 1, budget=8 * threads).run(threads)
    return results


def _as_chunks(column: Any) -> pa.ChunkedArray:
    if not isinstance(column, pa.Array | pa.ChunkedArray):
        try:
            column = pa.array(column, from_pandas=True)  # so that NaN, pandas's missing string, is a null
        except (pa.ArrowTypeError, pa.ArrowInvalid) as error:
            raise TypeError(f"expected a column of strings: {error}") from None
        except UnicodeEncodeError:
            raise InputError("the column holds a lone surrogate, which Arrow's UTF-8 cannot") from None
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])


def _cut_chunks(column: pa.ChunkedArray, segmenter: Segmenter, threads: int, keep_whitespace: bool) -> Any:
    if not holds_strings(column.type) and column.null_count < len(column):
        raise TypeError(f"expected a column of strings, not of {column.type}")
    batches = _batches(column.chunks if holds_strings(column.type) else [pa.nulls(len(column))])
    work = functools.partial(_cut_strings, segmenter=segmenter, keep_whitespace=keep_whitespace)
    is_small = column.get_total_buffer_size() <= _BATCH_BYTES
    return pa.chunked_array(_map(work, batches, 1 if is_small else threads), TOKENS)


def _concatenated(tokens: pa.ChunkedArray, threads: int) -> pa.Array:
    """`combine_chunks` on several threads: on one, the copy would undo much of what they gained."""
    if tokens.num_chunks == 1:
        return tokens.chunk(0)
    if threads == 1 or not tokens.num_chunks:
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

    _map(copy, range(tokens.num_chunks), threads)
    values = pa.LargeStringArray.from_buffers(token_count, pa.py_buffer(ends), pa.py_buffer(data))
    return _lists(rows, values, tokens.is_valid().combine_chunks() if tokens.null_count else None)


def cut(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """Each string's tokens, as `Segmenter.cut` gives them. A null stays null.

    `column` is an Arrow array or chunked array, a pandas or Polars Series, or a Polars expression, and the
    result is of the same class. Any other sequence of strings gives an Arrow array. `threads` defaults to
    all cores.
    """
    if threads is not None and threads < 1:
        raise SettingError(f"threads must be at least 1, not {threads}")
    if isinstance(column, str | bytes):
        raise TypeError("expected a column of strings: Segmenter.cut takes a single one")
    settings = segmenter or _default_segmenter(), threads or available_cores(), keep_whitespace
    libraries = {base.__module__.partition(".")[0] for base in type(column).__mro__}
    if "polars" in libraries:
        import polars as pl

        if isinstance(column, pl.Expr):
            of_series = functools.partial(
                cut, segmenter=segmenter, threads=threads, keep_whitespace=keep_whitespace
            )
            return column.map_batches(of_series, return_dtype=pl.List(pl.String), is_elementwise=True)
        return pl.Series(column.name, _cut_chunks(_as_chunks(column.to_arrow()), *settings))
    tokens = _cut_chunks(_as_chunks(column), *settings)
    if "pandas" in libraries:
        import pandas as pd

        index, name = getattr(column, "index", None), getattr(column, "name", None)
        return pd.Series(pd.arrays.ArrowExtensionArray(tokens), index=index, name=name)
    if isinstance(column, pa.ChunkedArray):
        return tokens
    return _concatenated(tokens, settings[1])

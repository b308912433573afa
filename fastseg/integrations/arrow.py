"""Segment a column of strings, with no Python object per row or token."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastseg.corpus.pipeline import Pipeline, available_cores
from fastseg.errors import InputError, SettingError
from fastseg.segmenter import Segmenter

try:
    import pyarrow as pa
except ImportError as error:
    raise ImportError('fastseg.integrations.arrow needs pyarrow: pip install "fastseg[arrow]"') from error

__all__ = ["cut"]

TOKENS = pa.large_list(pa.large_string())
_BATCH_BYTES = 1 << 20


@functools.cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def holds_strings(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        kind = kind.value_type
    return kind in (pa.string(), pa.large_string(), pa.string_view(), pa.null())


def _offsets(strings: pa.LargeStringArray) -> np.ndarray:
    return np.frombuffer(strings.buffers()[1], np.int64, len(strings) + 1, 8 * strings.offset)


def _batches(chunks: list[pa.Array]) -> Iterator[pa.Array]:
    """Slices of about equal bytes, so that the threads finish together."""
    for chunk in filter(len, chunks):
        if pa.types.is_dictionary(chunk.type):
            chunk = chunk.dictionary.cast(pa.large_string()).take(chunk.indices)
        strings = chunk.cast(pa.large_string())
        offsets = _offsets(strings)
        marks = np.searchsorted(offsets, np.arange(offsets[0] + _BATCH_BYTES, offsets[-1], _BATCH_BYTES))
        for start, end in itertools.pairwise(sorted({0, *marks.tolist(), len(strings)})):
            yield strings[start:end]


def _without_whitespace(rows: np.ndarray, tokens: pa.Array) -> tuple[np.ndarray, pa.Array]:
    import pyarrow.compute as pc

    blank = pc.utf8_is_space(tokens)
    if not blank.true_count:
        return rows, tokens
    dropped = np.flatnonzero(blank.to_numpy(zero_copy_only=False))
    return rows - np.searchsorted(dropped, rows), tokens.filter(pc.invert(blank))


def _cut_strings(strings: pa.Array, segmenter: Segmenter, keep_whitespace: bool) -> pa.Array:
    nulls = None
    if strings.null_count:  # a null may cover any bytes at all
        nulls, strings = strings.is_null(), strings.fill_null("")
    offsets = _offsets(strings)
    data = memoryview(strings.buffers()[2] or b"").cast("B")[offsets[0] : offsets[-1]]
    try:
        row_ends, token_ends, token_bytes = segmenter._cut_column(offsets - offsets[0], data)
    except UnicodeDecodeError:
        raise InputError("the column holds a string that is not valid UTF-8") from None
    rows = np.frombuffer(row_ends, np.int64)
    tokens = pa.LargeStringArray.from_buffers(
        int(rows[-1]), pa.py_buffer(token_ends), pa.py_buffer(token_bytes)
    )
    if not keep_whitespace:
        rows, tokens = _without_whitespace(rows, tokens)
    validity = None if nulls is None else np.packbits(~np.asarray(nulls), bitorder="little")
    buffers = [None if validity is None else pa.py_buffer(validity), pa.py_buffer(rows)]
    return pa.Array.from_buffers(TOKENS, len(strings), buffers, children=[tokens])


def _cut_chunks(column: pa.ChunkedArray, segmenter: Segmenter, threads: int, keep_whitespace: bool) -> Any:
    if not holds_strings(column.type) and column.null_count < len(column):
        raise TypeError(f"expected a column of strings, not of {column.type}")
    batches = _batches(column.chunks if holds_strings(column.type) else [pa.nulls(len(column))])
    work = functools.partial(_cut_strings, segmenter=segmenter, keep_whitespace=keep_whitespace)
    if threads == 1 or column.get_total_buffer_size() <= _BATCH_BYTES:
        return pa.chunked_array(list(map(work, batches)), TOKENS)
    results: list[pa.Array] = []
    Pipeline(batches, work, results.append, weigh=lambda batch: 1, budget=8 * threads).run(threads)
    return pa.chunked_array(results, TOKENS)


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
        return pl.Series(column.name, _cut_chunks(pa.chunked_array([column.to_arrow()]), *settings))
    # from_pandas takes NaN, which is how pandas marks a missing string, for a null.
    array = column if isinstance(column, pa.Array | pa.ChunkedArray) else pa.array(column, from_pandas=True)
    tokens = _cut_chunks(
        array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]), *settings
    )
    if "pandas" in libraries:
        import pandas as pd

        index, name = getattr(column, "index", None), getattr(column, "name", None)
        return pd.Series(pd.arrays.ArrowExtensionArray(tokens), index=index, name=name)
    if isinstance(column, pa.ChunkedArray):
        return tokens
    return tokens.chunk(0) if tokens.num_chunks == 1 else tokens.combine_chunks()

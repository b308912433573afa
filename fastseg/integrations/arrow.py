"""Segment a column of strings, with no Python object per row or token.

`column` is an Arrow array or chunked array, a pandas or Polars Series, or a Polars expression, and the result
is of the same class. Any other sequence of strings gives an Arrow array. A null stays null. `threads`
defaults to all cores.
"""

from __future__ import annotations

import functools
from typing import Any

from fastseg.files.parallel import checked_threads
from fastseg.inner import Inner
from fastseg.integrations import columns
from fastseg.integrations.columns import TOKENS, holds_strings, pa  # noqa: F401
from fastseg.segmenter import Segmenter

__all__ = ["cut", "cut_for_search", "tag", "tokenize", "tokenize_for_search"]


@functools.cache
def _default_segmenter() -> Segmenter:
    return Segmenter()


def _apply(
    column: Any,
    segmenter: Segmenter | None,
    threads: int | None,
    keep_whitespace: bool,
    shape: str,
    **how: bool,
) -> Any:
    if isinstance(column, str | bytes):
        raise TypeError("expected a column of strings: Segmenter.cut takes a single one")
    cores, writer = (
        checked_threads(threads),
        Inner(segmenter or _default_segmenter()).writer(whole_texts=True, **how),
    )
    write = functools.partial(
        columns.write, writer=writer, shape=shape, threads=cores, keep_whitespace=keep_whitespace
    )
    libraries = {base.__module__.partition(".")[0] for base in type(column).__mro__}
    if "polars" in libraries:
        import polars as pl

        if isinstance(column, pl.Expr):
            of_series = functools.partial(
                _apply,
                segmenter=segmenter,
                threads=threads,
                keep_whitespace=keep_whitespace,
                shape=shape,
                **how,
            )
            kind = pl.Series(pa.nulls(0, columns.result_type(shape, writer.tags))).dtype
            return column.map_batches(of_series, return_dtype=kind, is_elementwise=True)
        return pl.Series(column.name, write(column.to_arrow()))
    tokens = write(column)
    if "pandas" in libraries:
        import pandas as pd

        # Lists, since pandas writes a long Arrow row to CSV with "...", and cannot reopen it from Parquet.
        index, name = getattr(column, "index", None), getattr(column, "name", None)
        return pd.Series(columns.as_lists(tokens), index=index, name=name, dtype=object)
    return tokens if isinstance(column, pa.ChunkedArray) else columns.concatenated(tokens, cores)


def cut(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """Each string's tokens, as `Segmenter.cut` gives them."""
    return _apply(column, segmenter, threads, keep_whitespace, columns.WORDS)


def cut_for_search(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """Each string's search tokens."""
    return _apply(column, segmenter, threads, keep_whitespace, columns.WORDS, search=True)


def tokenize(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """For each string, a list of structs with `text`, `start`, `end` and `kind`."""
    return _apply(column, segmenter, threads, keep_whitespace, columns.OBJECTS)


def tokenize_for_search(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """`tokenize` for the search tokens."""
    return _apply(column, segmenter, threads, keep_whitespace, columns.OBJECTS, search=True)


def tag(
    column: Any,
    segmenter: Segmenter | None = None,
    *,
    universal: bool = False,
    threads: int | None = None,
    keep_whitespace: bool = True,
) -> Any:
    """For each string, a list of structs with `text` and `tag`."""
    return _apply(column, segmenter, threads, keep_whitespace, columns.PAIRS, tags=True, universal=universal)

"""Cuts many texts at once."""

from __future__ import annotations

import itertools
import os
from array import array
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from fastseg.engine.run._engine import Engine
from fastseg.errors import SettingError

_CHUNK_CHARACTERS = 50_000


def cut_batch(engine: Engine, texts: list[str], threads: int | None) -> list[list[str]]:
    """Threads segment chunks without the GIL. Making the strings needs it, which bounds the gain."""
    if threads is None:
        threads = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if threads < 1:
        raise SettingError(f"threads must be 1 or more, not {threads}")
    chunks: list[list[str]] = [[]]
    size = 0
    for text in texts:
        if not isinstance(text, str):
            raise TypeError(f"expected a str, not {type(text).__name__}")
        if size > _CHUNK_CHARACTERS:
            chunks.append([])
            size = 0
        chunks[-1].append(text)
        size += len(text)
    if threads == 1 or len(chunks) == 1:
        return list(map(engine.cut, texts))
    with ThreadPoolExecutor(threads) as pool:
        return list(itertools.chain.from_iterable(pool.map(engine._cut_many, chunks)))


def cut_column_slowly(engine: Engine, offsets: Any, data: Any) -> tuple[array[int], array[int], bytes]:
    """`Engine._write_column` by way of Python strings, which patterns, rules and trained models need."""
    view = memoryview(data)
    rows = [engine.cut(str(view[start:end], "utf-8")) for start, end in itertools.pairwise(offsets)]
    tokens = [token.encode() for row in rows for token in row]
    row_ends, token_ends = (
        array("q", itertools.accumulate(map(len, items), initial=0)) for items in (rows, tokens)
    )
    return row_ends, token_ends, b"".join(tokens)

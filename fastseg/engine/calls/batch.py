"""Cuts many texts at once."""

from __future__ import annotations

import itertools
import os
from concurrent.futures import ThreadPoolExecutor

from fastseg.engine.output._objects import Cutter
from fastseg.errors import SettingError

_CHUNK_CHARACTERS = 50_000


def cut_batch(engine: Cutter, texts: list[str], threads: int | None) -> list[list[str]]:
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

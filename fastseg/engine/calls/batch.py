"""Cuts many texts at once."""

from __future__ import annotations

from fastseg.files.parallel import checked_threads, ordered_map

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fastseg.engine.output._objects import Cutter

_CHUNK_CHARACTERS = 50_000


def _chunks(texts: list[str]) -> Iterator[list[str]]:
    start = size = 0
    for end, text in enumerate(texts, 1):
        if not isinstance(text, str):
            raise TypeError(f"expected a str, not {type(text).__name__}")
        if (size := size + len(text)) > _CHUNK_CHARACTERS or end == len(texts):
            yield texts[start:end]
            start, size = end, 0


def cut_batch(engine: Cutter, texts: list[str], threads: int | None) -> list[list[str]]:
    """Threads segment chunks without the GIL. Making the strings needs it, which bounds the gain."""
    threads = 1 if threads is None and len(texts) < 2 else checked_threads(threads)
    if threads == 1:
        return engine._cut_many(texts)
    return [tokens for chunk in ordered_map(engine._cut_many, _chunks(texts), threads) for tokens in chunk]

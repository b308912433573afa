"""Holds a batch's scores: the kernels ask for one text at a time, and the encoder is quick only on many."""

from __future__ import annotations

import contextlib
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from fastseg.engine.calls._inspection import first_scores
from fastseg.engine.run._engine import Engine
from fastseg.neural import gaps


class Additions(threading.local):
    """What the head adds to the gaps' scores, for each thread's present batch."""

    def __init__(self, head: bytes | None = None) -> None:
        gaps.load(head)
        self._head = head
        self._ready: dict[str, Any] = {}

    def head_bytes(self) -> bytes:
        return self._head or gaps.shipped_head()

    def of(self, engine: Engine, text: str) -> Any:
        if text not in self._ready:
            with self.prepared(engine, [text]):
                return self._ready[text]
        return self._ready[text]

    @contextlib.contextmanager
    def prepared(self, engine: Engine, texts: Iterable[str]) -> Iterator[None]:
        new = [text for text in dict.fromkeys(texts) if text not in self._ready]
        added = gaps.additions(new, [first_scores(engine, text) for text in new], self._head) if new else []
        self._ready.update(zip(new, added, strict=True))
        try:
            yield
        finally:
            for text in new:
                del self._ready[text]

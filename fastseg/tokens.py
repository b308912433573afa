"""The records that a Segmenter returns."""

from __future__ import annotations

from typing import NamedTuple

# In the order of Kind in native/_records.pxd.
KINDS = (
    *("word", "user", "person", "place", "organization", "recurring", "number", "date", "time"),
    *("latin", "url", "email", "emoji", "punct", "space", "other"),
)


class Token(NamedTuple):
    """`text` is the input from `start` up to `end`, counted in characters."""

    text: str
    start: int
    end: int
    kind: str


class Edge(NamedTuple):
    """A possible token. A higher score is better; it is the edge's own, without its neighbours."""

    start: int
    end: int
    text: str
    score: float
    kind: str

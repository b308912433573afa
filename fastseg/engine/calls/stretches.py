"""Bounds the memory that rules and trained models take for a huge line of a file."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

STRETCH = 50_000
_MARGIN = 1000  # the end of a stretch is cut without seeing what follows, so it is not trusted


def ends_in_stretches(token_ends: Callable[[str], Sequence[int]], text: str) -> array[int]:
    """`token_ends` of one stretch at a time. Each ends where a token does, and if possible a sentence."""
    found, start = array("q"), 0
    while len(text) - start > STRETCH:
        part = text[start : start + STRETCH]
        ends = [end for end in token_ends(part) if end < STRETCH - _MARGIN] or [STRETCH]
        stops = (end for end in reversed(ends) if end > STRETCH // 2 and part[end - 1] in "。！？\n")
        size = next(stops, ends[-1])
        found.extend(start + end for end in ends if end <= size)
        start += size
    found.extend(start + end for end in token_ends(text[start:]))
    return found

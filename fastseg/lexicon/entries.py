"""The words of a lexicon as they were spelt, with their counts and tags. No kernel reads them."""

from __future__ import annotations

import math
from array import array
from typing import NamedTuple

from fastseg.lexicon.container import Container


class Entries(NamedTuple):
    """Parallel lists. The first `listed` rows are from word lists, and the others from a corpus."""

    words: list[str]
    counts: list[float | None]
    tags: list[str | None]
    listed: int


def entry_sections(entries: Entries) -> dict[str, bytes]:
    counts = array("d", [entries.listed, *[math.nan if count is None else count for count in entries.counts]])
    words = "\n".join(entries.words)
    has_spaces = len("".join(entries.words).split(None, 1)) > 1
    phrases = (
        [word for word in entries.words[: entries.listed] if len(word.split()) > 1] if has_spaces else []
    )
    return {
        "entries.phrases": "\n".join(phrases).encode(),
        "entries.words": words.encode(),
        "entries.counts": counts.tobytes(),
        "entries.tags": "\n".join([tag or "" for tag in entries.tags]).encode(),
    }


def stored_entries(container: Container) -> Entries:
    """None at all in the shipped lexicon, or before format 3."""
    if "entries.words" not in container or not container.section("entries.words"):
        return Entries([], [], [], 0)
    try:
        words, tags = (
            str(container.section(f"entries.{name}"), "utf-8").split("\n") for name in ("words", "tags")
        )
        listed, *counts = container.section("entries.counts").cast("d").tolist()
        if not 0 <= listed <= len(words) == len(tags) == len(counts) or "" in words:
            raise ValueError
    except (ValueError, TypeError):
        raise container.damaged("its entries are unreadable") from None
    known: list[float | None] = [count if 0 <= count < math.inf else None for count in counts]
    return Entries(words, known, [tag or None for tag in tags], int(listed))

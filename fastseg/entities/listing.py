"""The names of many texts, as columns or as one list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from fastseg.entities import entities
from fastseg.entities._spans import KIND_NAMES

if TYPE_CHECKING:
    from fastseg.core import Core

TAGS = dict(zip(KIND_NAMES, ("nr", "ns", "nt"), strict=True))
STRETCH = 2_000_000  # characters that the second pass sees at a time, so that memory is bounded


class Row(NamedTuple):
    name: str
    kind: str
    mentions: int


def columns(core: Core, texts: Iterable[str | None]) -> list[list[list[str] | None]]:
    """For each kind, the different names of each text."""
    found = [None if text is None else entities(core, text) for text in texts]
    return [
        [
            None if names is None else [*dict.fromkeys(n.text for n in names if n.kind == kind)]
            for names in found
        ]
        for kind in KIND_NAMES
    ]


def stretches(blocks: Iterable[str]) -> Iterator[str]:
    """Blocks of whole lines in long stretches, whose ends do not depend on those of the blocks."""
    held, size = list[str](), 0
    for block in blocks:
        while size + len(block) > STRETCH:
            end = block.find("\n", max(STRETCH - size, 0)) + 1 or len(block)
            yield "".join([*held, block[:end]])
            held, size, block = [], 0, block[end:]
        held.append(block)
        size += len(block)
    yield "".join(held)


def count(core: Core, texts: Iterable[str | None]) -> Counter[tuple[str, str]]:
    return Counter((name.text, name.kind) for text in texts if text for name in entities(core, text))


def ranked(counts: Iterable[Counter[tuple[str, str]]]) -> list[Row]:
    """Each name once, with its commonest kind and all its mentions. The commonest name comes first."""
    pairs, totals, kinds = Counter[tuple[str, str]](), Counter[str](), dict[str, str]()
    for part in counts:
        pairs.update(part)
    for (name, kind), mentions in pairs.most_common():
        totals[name] += mentions
        kinds.setdefault(name, kind)
    return [Row(name, kinds[name], mentions) for name, mentions in totals.most_common()]

"""How often each word stands in many texts, or in each group of them."""

from __future__ import annotations

import itertools
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from fastseg.analysis._tally import Tally
from fastseg.analysis.report import Groups, Report, Strings, by_group, checked_top, report
from fastseg.analysis.tags import tag_filter
from fastseg.core import Core
from fastseg.engine.output._texts import Texts
from fastseg.files.parallel import checked_threads, ordered_map
from fastseg.inner import Inner

_BATCH_CHARACTERS = 100_000
_BATCH_TEXTS = 4000


class Counts:
    """A job. `top` is for each group."""

    def __init__(
        self,
        core: Core,
        by: str | None = None,
        *,
        tags: str | Iterable[str] | None = None,
        min_length: int = 1,
        min_count: int = 1,
        top: int | None = None,
    ) -> None:
        self._core, self._by, self._tags = core, by, tag_filter(core, tags)
        self._min_length, self._min_count = min(min_length, sys.maxsize), min(min_count, sys.maxsize)
        self._top = checked_top(top)
        self._idle: dict[str, list[Tally]] = {}  # a thread borrows one of its group's, so none is shared
        self._groups: dict[str, None] = {}

    def work(self, texts: Texts | Strings, groups: Groups = None) -> list[str]:
        parted = by_group(texts, groups)
        for group, its_texts in parted.items():
            idle = self._idle.setdefault(group, [])
            try:
                tally = idle.pop()
            except IndexError:
                tally = Tally(self._tags, self._min_length)
            tally.read(self._core, its_texts)
            idle.append(tally)
        return list(parted)

    def take(self, groups: list[str]) -> None:
        self._groups.update(dict.fromkeys(groups))

    def report(self) -> Report:
        rows = itertools.chain.from_iterable(map(self._rows, self._groups))
        return report("Word counts", self._by, {"word": str, "count": int}, rows)

    def _rows(self, group: str) -> Iterator[tuple[Any, ...]]:
        total, *others = self._idle.pop(group)
        for other in others:
            total.absorb(other)
        columns = total.ranked(self._min_count, self._top)
        return zip(*[itertools.repeat(group)] * (self._by is not None), *columns, strict=False)


def _batches(texts: Iterable[str]) -> Iterator[list[str]]:
    """The length of the texts so far tells how many to take, so that no Python runs for each."""
    source, count = iter(texts), 1
    while batch := list(itertools.islice(source, count)):
        try:
            size = sum(map(str.__len__, batch))
        except TypeError:
            wrong = next(text for text in batch if not isinstance(text, str))
            raise TypeError(f"expected a str, not {type(wrong).__name__}") from None
        count = min(len(batch) * _BATCH_CHARACTERS // (size + 1) + 1, 4 * count, _BATCH_TEXTS)
        yield batch


def _joined(batches: Iterator[list[str]]) -> Iterator[list[str]]:
    """The first batches are small, and too little to start threads for."""
    first: list[str] = []
    size = 0
    while size <= _BATCH_CHARACTERS and (batch := next(batches, None)):
        first += batch
        size += sum(map(len, batch)) + len(batch)
    return itertools.chain([first], batches)


def counter(
    core: Core,
    texts: Iterable[str],
    threads: int | None,
    min_length: int = 1,
    tags: str | Iterable[str] | None = None,
) -> Counter[str]:
    """The texts are taken in the calling thread, to which a database's cursor may be bound."""
    counts: Counter[str] = Counter.__new__(Counter)  # its __init__ takes as long as counting a sentence
    if isinstance(texts, str) and threads in (None, 1):
        tally = Tally(tag_filter(core, tags), min(min_length, sys.maxsize))
        tally.read(core, [texts])
        dict.update(counts, zip(*tally.ranked(1, sys.maxsize), strict=True))
        return counts
    job, workers = Counts(core, tags=tags, min_length=min_length), checked_threads(threads)
    batches = _joined(_batches([texts] if isinstance(texts, str) else texts))
    for part in ordered_map(job.work, batches, 1 if Inner(core).needs_python else workers):
        job.take(part)
    dict.update(counts, job.report().rows)
    return counts

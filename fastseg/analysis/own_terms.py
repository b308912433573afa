"""How often each of the user's own terms stands in many texts, or in each group of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from fastseg.analysis._finder import Finder, TermList, TokenCounter
from fastseg.analysis.report import Groups, Report, Strings, by_group, checked_top, report, unused
from fastseg.core import GRANULARITIES, Core
from fastseg.engine.output._texts import Texts
from fastseg.errors import SettingError
from fastseg.inner import Inner

_TOTAL = 0  # among a group's counts; no term has this key
Part = dict[str, dict[int, int]]


class OwnTerms:
    """A job. A term counts wherever its ends are borders of words at some size, however it is spelt."""

    def __init__(
        self,
        core: Core,
        terms: Iterable[str],
        by: str | None = None,
        *,
        min_count: int = 0,
        top: int | None = None,
    ) -> None:
        self._terms = list(dict.fromkeys(term for term in terms if term.strip()))
        if not self._terms:
            raise SettingError("the list of terms is empty")
        if by is not None and (min_count or top is not None):
            raise SettingError("with --only and --by each term has a column: leave out --top and --min-count")
        self._core, self._by, self._min_count, self._top = core, by, min_count, checked_top(top)
        self._list = TermList(self._terms)
        # The fine size has every border of the others.
        self._size = GRANULARITIES.index("fine") if Inner(core).has_sizes else None
        self._counts: dict[str, Counter[int]] = defaultdict(Counter)

    def work(self, texts: Texts | Strings, groups: Groups = None) -> Part:
        part = {}
        for group, its_texts in by_group(texts, groups).items():
            finder, words = Finder(self._list), TokenCounter()
            finder.read(self._core, its_texts, self._size)
            if self._by is not None:
                words.read(self._core, its_texts)
            part[group] = {**finder.counts(), _TOTAL: words.total}
        return part

    def take(self, part: Part) -> None:
        for group, counts in part.items():
            self._counts[group].update(counts)

    def report(self) -> Report:
        keys = self._list.keys
        if self._by is None:
            pairs = zip(self._terms, map(self._counts[""].__getitem__, keys), strict=True)
            ranked = sorted((pair for pair in pairs if pair[1] >= self._min_count), key=lambda pair: -pair[1])
            return report("Terms", None, {"word": str, "count": int}, ranked[: self._top])
        columns: dict[str, type] = dict.fromkeys(self._terms, int)
        columns[unused("total", columns)] = int
        rows = (
            (group, *map(counts.__getitem__, keys), counts[_TOTAL]) for group, counts in self._counts.items()
        )
        return report("Terms", self._by, columns, rows)

"""The keywords of a text, or of many together: key phrases, or single words by TF-IDF or TextRank."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterable

from fastseg.analysis.keywords import _ranking, vocabulary
from fastseg.analysis.keywords._candidates import Chooser
from fastseg.analysis.keywords._terms import Terms
from fastseg.analysis.keywords._vocabulary import Vocabulary
from fastseg.analysis.keywords.vocabulary import rarities_of as rarities_of
from fastseg.analysis.report import Groups, Report, Strings, by_group, checked_top, report, rounded
from fastseg.analysis.tags import tag_filter
from fastseg.core import GRANULARITIES, Core
from fastseg.errors import SettingError
from fastseg.inner import Inner

METHODS = {"phrases": _ranking.phrases, "tfidf": _ranking.tfidf, "textrank": _ranking.textrank}
_SIZES = {name: number for number, name in enumerate(GRANULARITIES)}
_MANY_TERMS = 500_000  # past so many, phrases that were seen only once are forgotten


class Extractor:
    """Threads may share one. With no `granularity`, the words are coarse ones if the lexicon has them."""

    __slots__ = ("_core", "_parts", "_size", "_tags", "method", "rarities")

    def __init__(
        self,
        core: Core,
        method: str = "phrases",
        tags: str | Iterable[str] | None = None,
        granularity: str | None = None,
        rarities: Vocabulary | None = None,
    ) -> None:
        if method not in METHODS:
            raise SettingError(f"unknown method {method!r}: choose phrases, tfidf or textrank")
        inner = Inner(core)
        self._core, self.method, self.rarities = core, method, rarities or vocabulary.shipped()
        self._tags = None if tags is None else tag_filter(core, tags)
        self._size = _SIZES[granularity or ("coarse" if inner.has_sizes else "standard")]
        self._parts = vocabulary.parts_of(tuple(inner.tagger.tags)) if method == "phrases" else None

    def terms(self, texts: Strings, single_characters: bool = False) -> Terms:
        chooser = Chooser(
            self.rarities, self._tags, self._parts, self.method == "textrank", single_characters
        )
        chooser.read(self._core, texts, self._size)
        return chooser.terms

    def keywords(self, text: str, top: int | None) -> list[tuple[str, float]]:
        if not isinstance(text, str):
            raise TypeError(f"expected a str, not {type(text).__name__}")
        return METHODS[self.method](self.terms([text]), checked_top(top))

    def lists(self, texts: Strings, top: int | None) -> list[list[str] | None]:
        with Inner(self._core).prepared(filter(None, texts)):
            return [
                None if text is None else [word for word, _ in self.keywords(text, top)] for text in texts
            ]


def one_line_each(texts: Strings) -> Strings:
    """`Terms` counts lines. A carriage return parts words as a line feed does, and ends no line."""
    return [text and text.replace("\n", "\r") for text in texts]


class Keywords:
    """A job: the keywords of all the texts together, or of each group's by itself."""

    def __init__(self, extractor: Extractor, by: str | None = None, *, top: int | None = 10) -> None:
        self._extractor, self._by, self._top = extractor, by, checked_top(top)
        self._groups: dict[str, Terms] = {}
        self._limits: dict[str, int] = {}

    def work(self, texts: Strings, groups: Groups = None) -> dict[str, Terms]:
        return {group: self._extractor.terms(each) for group, each in by_group(texts, groups).items()}

    def take(self, part: dict[str, Terms]) -> None:
        for group, terms in part.items():
            if (held := self._groups.setdefault(group, terms)) is not terms:
                held.absorb(terms)
            if len(held) > self._limits.get(group, _MANY_TERMS):
                self._groups[group] = kept = Terms()
                kept.absorb(held, only_recurring=True)
                self._limits[group] = max(2 * len(kept), _MANY_TERMS)

    def report(self) -> Report:
        best = METHODS[self._extractor.method]
        rows = (
            (*[group] * (self._by is not None), word, rounded(weight))
            for group, terms in self._groups.items()
            for word, weight in best(terms, self._top)
        )
        return report("Keywords", self._by, {"word": str, "weight": float}, rows)


class Rarities:
    """A first pass, which finds how rare words are among the texts, or among groups that come one by one."""

    def __init__(self, extractor: Extractor) -> None:
        self._extractor = copy.copy(extractor)
        self._extractor._parts, self._extractor.method = (
            None,
            "tfidf",
        )  # a phrase is as rare as its rarest word
        self._seen, self._document = Terms(), Terms()
        self._group: str | None = None

    def work(self, texts: Strings, groups: str | None = None) -> tuple[str | None, Terms]:
        return groups, self._extractor.terms(one_line_each(texts))

    def take(self, part: tuple[str | None, Terms]) -> None:
        group, terms = part
        if group != self._group:
            self._end_document()
        self._group = group
        (self._seen if group is None else self._document).absorb(terms)

    def _end_document(self) -> None:
        self._seen.absorb(self._document, as_one_line=True)
        self._document = Terms()

    def rarities(self) -> Vocabulary:
        self._end_document()
        found = vocabulary.unlisted(math.log(self._seen.lines + 2))
        self._seen.list_in(found)
        return found

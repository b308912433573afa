"""jieba.analyse.analyzer: Chinese text in a Whoosh index."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from whoosh import analysis
from whoosh.lang.porter import stem

from fastseg import jieba

STOP_WORDS = analysis.STOP_WORDS | {"的", "了", "和"}
accepted_chars = re.compile(r"[\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+")


_UNIT = re.compile(rf"{accepted_chars.pattern[:-1]}|[^\W_{accepted_chars.pattern[1:-2]}]+")
_UNIT_MARK = "\u2060"  # keeps a phrase's terms apart from words, and from the stop list
Span = tuple[str, int, int, int]  # the text, its position for phrases, its start and its end


def _words(text: str) -> list[Span]:
    """The words of search mode, without single characters that are not Chinese."""
    words = jieba.tokenize(text, "search")
    return [(word, start, start, end) for word, start, end in words if word[1:] or accepted_chars.match(word)]


def _units(text: str) -> list[Span]:
    """Each Chinese character, and each run of other letters, at consecutive positions."""
    return [(_UNIT_MARK + unit[0], place, *unit.span()) for place, unit in enumerate(_UNIT.finditer(text))]


def _pairs(units: list[Span]) -> list[Span]:
    return [(first[0] + second[0], *first[1:3], second[3]) for first, second in itertools.pairwise(units)]


class ChineseTokenizer(analysis.Tokenizer):  # an index's schema is a pickle, which names this class
    """Words overlap, and a query may be cut otherwise than a text. So a phrase goes by its characters."""

    has_units = False  # in the schema of an index that holds only words

    def __init__(self) -> None:
        self.has_units = True

    def __call__(
        self, text: str, tokenize: bool = True, start_pos: int = 0, start_char: int = 0, **use: Any
    ) -> Iterator[analysis.Token]:
        token = analysis.Token()  # Whoosh's filters expect one object, used again and again
        # Whoosh asks for the text of a wildcard or a range in one piece.
        for word, place, start, end in self._spans(text, use) if tokenize else [(text, 0, 0, len(text))]:
            token.text = token.original = word
            token.pos, token.startchar, token.endchar = (
                start_pos + place,
                start_char + start,
                start_char + end,
            )
            yield token

    def _spans(self, text: str, use: dict[str, Any]) -> list[Span]:
        """Whoosh does not say what the tokens are for, but its arguments tell."""
        highlights, mode = use.get("removestops") is False and use.get("chars"), use.get("mode")
        units = _units(text) if self.has_units else []
        if highlights:  # it skips a match that overlaps the last one, so a pair marks each of its halves
            halves = zip(_pairs(units), itertools.pairwise(units), strict=True)
            units += [(pair[0], *unit[1:]) for pair, both in halves for unit in both]
        elif mode == "query" and use.get("chars") and units:
            return _pairs(units) or units
        else:
            units = units + _pairs(units) if mode == "index" and use.get("positions") else []
        return sorted(_words(text) + units, key=lambda span: (span[2], -span[3]))


_STEMS_KEPT = 50000
_cached_stem = functools.lru_cache(_STEMS_KEPT)(stem)


def _stem_latin(word: str) -> str:  # an index's schema names this too
    """Porter's rules change only Latin endings, and Whoosh's cache is slow to learn that of each word."""
    return _cached_stem(word) if word[-1:].isascii() else word


def ChineseAnalyzer(
    stoplist: Iterable[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int = _STEMS_KEPT,
) -> analysis.CompositeAnalyzer:
    """Cuts, lowers the case, drops stop words and stems English."""
    is_usual = stemfn is stem and cachesize == _STEMS_KEPT
    return analysis.CompositeAnalyzer(
        ChineseTokenizer(),
        analysis.LowercaseFilter(),
        analysis.StopFilter(stoplist, minsize),
        analysis.StemFilter(_stem_latin, cachesize=None)
        if is_usual
        else analysis.StemFilter(stemfn, cachesize=cachesize),
    )

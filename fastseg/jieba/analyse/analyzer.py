"""jieba.analyse.analyzer: Chinese text in a Whoosh index."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from whoosh import analysis
from whoosh.lang.porter import stem

from fastseg import jieba

STOP_WORDS = analysis.STOP_WORDS | {"的", "了", "和"}
accepted_chars = re.compile(r"[\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]+")


class ChineseTokenizer(analysis.Tokenizer):  # an index's schema is a pickle, which names this class
    """The words of search mode, without single characters that are not Chinese."""

    def __call__(
        self, text: str, tokenize: bool = True, start_pos: int = 0, start_char: int = 0, **_: Any
    ) -> Iterator[analysis.Token]:
        token = analysis.Token()  # Whoosh's filters expect one object, used again and again
        # Whoosh asks for the text of a wildcard or a range in one piece.
        words = jieba.tokenize(text, "search") if tokenize else [(text, 0, len(text))]
        for word, start, end in words:
            if len(word) > 1 or not tokenize or accepted_chars.match(word):
                token.text = token.original = word
                token.pos, token.startchar, token.endchar = (
                    start_pos + start,
                    start_char + start,
                    start_char + end,
                )
                yield token


def ChineseAnalyzer(
    stoplist: Iterable[str] | None = STOP_WORDS,
    minsize: int = 1,
    stemfn: Callable[[str], str] = stem,
    cachesize: int = 50000,
) -> analysis.CompositeAnalyzer:
    """Cuts, lowers the case, drops stop words and stems English."""
    return analysis.CompositeAnalyzer(
        ChineseTokenizer(),
        analysis.LowercaseFilter(),
        analysis.StopFilter(stoplist, minsize),
        analysis.StemFilter(stemfn, cachesize=cachesize),
    )

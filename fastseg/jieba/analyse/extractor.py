"""What both keyword extractors share: stop words, and the shape of their results."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

from fastseg.jieba.files import Path, stop_words_of

_ENGLISH_FUNCTION_WORDS = (
    "all an and are as at be been but by can for from had has have he her his if in into is it its not of on "
    "one or our she so than that the their then there these they this to was we were which will with you"
)
Term = Any  # a word, or with `withFlag` a pair


class KeywordExtractor:
    STOP_WORDS: ClassVar[set[str]] = set(_ENGLISH_FUNCTION_WORDS.split())

    def __init__(self) -> None:
        self.stop_words = set(self.STOP_WORDS)

    def set_stop_words(self, stop_words_path: Path) -> None:
        """Add the words of a list to those that are never keywords."""
        self.stop_words.update(map(str.lower, stop_words_of(stop_words_path)))

    def _may_be_keyword(self, word: str) -> bool:
        return len(word.strip()) > 1 and word.lower() not in self.stop_words


def best(weights: Mapping[Term, float], count: int | None, with_weights: bool) -> list[Any]:
    ranked = sorted(weights.items(), key=lambda item: -item[1])[: count or None]
    return ranked if with_weights else [term for term, _ in ranked]

"""The keywords of a text, by TF-IDF or TextRank."""

from __future__ import annotations

import functools
import math
import sys
from collections.abc import Iterable

from fastseg.analysis import idf
from fastseg.analysis._candidates import Frequencies, Terms, Vocabulary
from fastseg.analysis.stop_words import ENGLISH_FUNCTION_WORDS, NEGATIONS, stop_words
from fastseg.analysis.tags import tag_filter
from fastseg.core import GRANULARITIES, Core
from fastseg.errors import SettingError
from fastseg.inner import Inner
from fastseg.lexicon.folding import FOLDS, fold_table

METHODS = ("tfidf", "textrank")


def _vocabulary(unknown: float, counts: idf.Counts) -> Vocabulary:
    vocabulary = Vocabulary(fold_table(FOLDS), unknown)
    barred = [counts.function_words, ENGLISH_FUNCTION_WORDS, NEGATIONS, *stop_words()]
    vocabulary.add(" ".join(barred), bars=True, separator=" ")
    return vocabulary


@functools.cache
def shipped_vocabulary() -> Vocabulary:
    counts = idf.read_bands()
    vocabulary = _vocabulary(counts.unknown, counts)
    for weight, words in counts.bands:
        vocabulary.add(words, weight, separator=" ")
    return vocabulary


def vocabulary_of_weights(table: idf.Idf) -> Vocabulary:
    vocabulary = _vocabulary(table.unknown, idf.read_bands())
    for word, weight in table.weights.items():
        vocabulary.add(word, weight)
    return vocabulary


def vocabulary_of_documents(seen: Frequencies) -> Vocabulary:
    vocabulary = _vocabulary(math.log(seen.documents + 2), idf.read_bands())
    vocabulary.add_frequencies(seen)
    return vocabulary


class Extractor:
    """Threads may share one. With no `granularity`, the words are coarse ones if the lexicon has them."""

    def __init__(
        self, core: Core, method: str, tags: str | Iterable[str] | None = None, granularity: str | None = None
    ) -> None:
        if method not in METHODS:
            raise SettingError(f"unknown method {method!r}: choose tfidf or textrank")
        self._engine, self._tags = core, tag_filter(core, tags)
        self._granularity = GRANULARITIES.index(
            granularity or ("coarse" if Inner(core).has_sizes else "standard")
        )
        self._linked, self.vocabulary = method == "textrank", shipped_vocabulary()

    def terms(self, text: str) -> Terms:
        terms = Terms(self.vocabulary, self._tags, self._linked)
        terms.add(self._engine, text, self._granularity)
        return terms

    def terms_of_all(self, texts: Iterable[str | None]) -> Terms:
        return self.terms("".join(text + "\n" for text in texts if text))

    def keywords(self, text: str, top: int | None) -> list[tuple[str, float]]:
        if top is not None and top < 0:
            raise SettingError(f"top must be 0 or more, or None for all, not {top}")
        return self.terms(text).best(sys.maxsize if top is None or top > sys.maxsize else top)

"""What a query asks for: terms for an index, and words to mark in a text."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Iterator

from fastseg.core import Core
from fastseg.lexicon.stop_words import stop_words
from fastseg.search._folded import folded, is_border, is_date, is_ideograph
from fastseg.search._terms import PAIRS, UNITS, WORDS, terms

_MOST_REPEATS = 4  # an engine looks each one up again


@functools.cache
def _stop_words() -> frozenset[str]:
    return frozenset(folded(word)[0] for word in stop_words())


def _telling(words: list[str]) -> list[str]:
    return list(itertools.filterfalse(_stop_words().__contains__, words)) or words


def ranking_terms(core: Core, query: str) -> list[str]:
    """The query's terms without stop words, which match most rows. A repeat is a term's weight."""
    counts = Counter(_telling(terms(core, query, UNITS | WORDS)) + terms(core, query, PAIRS))
    return [term for term, count in counts.items() for _ in range(min(count, _MOST_REPEATS))]


def required_terms(core: Core, query: str) -> list[str]:
    """Those that a text which holds the query has under any model. An emoji alone has only its word."""
    return list(dict.fromkeys(terms(core, query, UNITS | PAIRS) or terms(core, query, WORDS)))


def _places(word: str, text: str) -> Iterator[tuple[int, int]]:
    start = text.find(word)
    while start >= 0:
        end = start + len(word)
        is_year = len(word) == 4 and is_date(text[start : start + 8]) and is_border(text, start + 8)
        if is_border(text, start) and (is_year or is_border(text, end)):
            yield start, end
        start = text.find(word, start + 1)


@functools.lru_cache(16)  # one query is marked in many texts
def _sought(query: str, *words: str) -> tuple[frozenset[str], frozenset[str]]:
    """What to look for, and the lone characters among that."""
    phrases = ["".join(run) for is_run, run in itertools.groupby(folded(query)[0], is_ideograph) if is_run]
    sought = frozenset(_telling([*words, *phrases]))
    lone = frozenset(word for word in sought.difference(phrases) if len(word) == 1 and is_ideograph(word))
    return sought, lone


def highlight(core: Core, text: str, query: str) -> list[tuple[int, int]]:
    """The query's phrases and words are marked anywhere, its lone characters only where they are words."""
    for argument in text, query:
        if not isinstance(argument, str):
            raise TypeError(f"expected a str, not {type(argument).__name__}")
    spelling, offsets = folded(text)
    sought, lone = _sought(query, *terms(core, query, WORDS))
    spans = [
        (offsets[start], offsets[end - 1] + 1, word)
        for word in sought
        if word in spelling
        for start, end in _places(word, spelling)
    ]
    if lone and any(word in lone for _, _, word in spans):
        cut = {token[1:3] for token in core.tokenize(text)}
        spans = [span for span in spans if span[2] not in lone or span[:2] in cut]
    merged: list[tuple[int, int]] = []
    for start, end, _ in sorted(spans):
        while text[end : end + 1] in ("\ufe0e", "\ufe0f"):  # it chooses how an emoji is drawn
            end += 1
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged

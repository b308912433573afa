"""Remake the counts that weigh keywords: python -m lexicons.recipe.keyword_counts"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import fastseg
from fastseg.analysis.idf import COUNTS_PATH, folded, write_counts
from lexicons.recipe.inputs import step_parser
from lexicons.recipe.labels.texts import RAW, read_texts

TEXTS = (*RAW, "wiki-sentences", "news-companies", "travel")
LEAST_COUNT = 3
# Pronouns, conjunctions, prepositions, particles, adverbs, numerals, measures, locatives and interjections.
FUNCTION_TAGS = frozenset(["r", "c", "p", "u", "y", "d", "m", "q", "f", "e"])
_RELATIVE_TIME = re.compile("^[今明昨去前后近当本上下次同翌此目][天日年晚夜早晨周月午期时前]|[来后前]$")


def _segmenters() -> list[fastseg.Segmenter]:
    """`keywords` weighs coarse words, and the jieba drop-in standard ones."""
    return [fastseg.Segmenter(granularity=size) for size in ("coarse", "standard")]


def document_counts(lines: Iterable[str]) -> dict[str, int]:
    """In how many lines each word stands. Only words that can be keywords and are not rare are kept."""
    counts: Counter[str] = Counter()
    segmenters = _segmenters()
    for line in lines:
        counts.update({folded(word) for each in segmenters for word in each.cut(line) if len(word) > 1})
    return {word: count for word, count in counts.items() if count >= LEAST_COUNT and word.split() == [word]}


def function_words(lines: Sequence[str]) -> list[str]:
    """The Chinese words that the tagger mostly takes for function words, numbers, or times such as 昨天."""
    every: Counter[str] = Counter()
    functional: Counter[str] = Counter()
    for segmenter in _segmenters():
        for (word, tag), count in Counter(pair for line in lines for pair in segmenter.tag(line)).items():
            word = folded(word)
            every[word] += count
            if tag in FUNCTION_TAGS or (tag == "t" and _RELATIVE_TIME.search(word)):
                functional[word] += count
    return [
        word
        for word, count in functional.items()
        if count >= max(2 * LEAST_COUNT, 0.7 * every[word]) and re.fullmatch("[一-鿿]{2,}", word)
    ]


def main() -> None:
    texts = read_texts(step_parser(__doc__).parse_args().data, TEXTS)
    lines = [line for text in texts for line in text.text.splitlines()]
    counts, barred = document_counts(lines), function_words(lines)
    write_counts(COUNTS_PATH, len(lines), counts, barred)
    print(f"{len(counts)} words and {len(barred)} function words from {len(lines)} lines")


if __name__ == "__main__":
    main()

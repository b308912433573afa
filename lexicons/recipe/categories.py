"""The categories of the shipped lexicon's words, from the counts in the tagger's table of words.

After a change here, python -m lexicons.recipe.categories rewrites them in the lexicon's sources.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.categories import (
    FLAGGED,
    NOUN_LIKE,
    PERSON,
    PLAIN,
    POSSIBLE_NAME,
    UNTAGGED,
    category_of,
)
from fastseg.compiler.language_model import PSEUDO_WORDS
from fastseg.tagging.dictionary import TAGS, WordTable, folding
from fastseg.tagging.source import read_table
from lexicons.recipe.inputs import SOURCES
from lexicons.sources.standard import Sources

LEAST_COUNT = 4  # of a word whose tags in the corpus decide
SURE_SHARE = 0.9  # of its uses that make a word a person wherever it stands
DOUBTFUL_SHARE = 0.05  # that leave it to the classifier

_DOUBTFUL = POSSIBLE_NAME | NOUN_LIKE
_NUMERIC = re.compile("[0〇○零一二三四五六七八九十百千万亿两第]{2}|[^\u3400-\U0003ffff]")


def _listed_category(word: str, listed: str, hint: str) -> int:
    """The lists call much a name that is none, and miss others: the classifier is asked about all those."""
    tag = listed[:-1]
    if tag:
        return _DOUBTFUL if tag == "ns" or (tag == "nz" and hint == "nr") else category_of(tag, False)
    if len(word) == 1 or _NUMERIC.match(word):
        return UNTAGGED
    return {"nn": PLAIN | NOUN_LIKE, "nr": _DOUBTFUL, "": _DOUBTFUL}.get(hint, PLAIN)


def table_categories(table: WordTable) -> NDArray:
    totals = table.counts.sum(1)
    people = table.counts[:, TAGS.index("nr")] / np.maximum(totals, 1)
    counted = np.array([category_of(tag, True) for tag in TAGS])[table.counts.argmax(1)]
    is_long = np.array([len(word) > 1 for word in table.words])
    counted = np.where(people >= DOUBTFUL_SHARE, _DOUBTFUL, counted)
    counted = np.where((people >= SURE_SHARE) & is_long, PERSON, counted)
    listed = np.array(list(map(_listed_category, table.words, table.listed, table.hints)))
    listed = np.where(people > 0, _DOUBTFUL, listed)
    return np.where(totals >= LEAST_COUNT, counted, listed).astype(np.uint8)


def word_categories(words: Sequence[str], table: WordTable | None = None) -> NDArray:
    """The category byte of each word."""
    table = table or read_table(SOURCES)
    known = dict(zip(table.words, table_categories(table).tolist(), strict=True))
    for flagged, flag in FLAGGED:
        for word in set(flagged.translate(folding()).split()):
            known[word] = known.get(word, PLAIN | NOUN_LIKE) | flag
    folded = (word.translate(folding()) for word in words)
    return np.array([known.get(word) or _listed_category(word, "", "") for word in folded], np.uint8)


def refresh() -> None:
    sources = Sources.read(SOURCES)
    sources.categories[: -len(PSEUDO_WORDS)] = word_categories(sources.words[: -len(PSEUDO_WORDS)])
    sources.write(SOURCES)


if __name__ == "__main__":
    refresh()

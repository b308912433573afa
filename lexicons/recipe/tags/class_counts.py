"""Count the characters of names, places and new words, and how classes follow one another."""

from __future__ import annotations

import json
from collections import Counter
from pathlib import Path

import numpy as np

from fastseg.compiler import class_model
from fastseg.compiler.class_model import ClassCounts, count_name, count_place
from fastseg.lexicon.folding import fold_table
from fastseg.tagging.dictionary import TAGS
from fastseg.training.tagging.corpus import Corpus
from lexicons.recipe.tags.lists import Lists, rows

# The weight of an entry from each source, against 1 for a name in a user's tagged corpus.
CORPUS_WEIGHT = 0.5
JIEBA_WEIGHT = 0.15
HISTORICAL_WEIGHT = 0.004
SURNAME_LIST_WEIGHT = 0.03
COMMON_SURNAME_COUNT = 100
RARE_WORD_COUNT = 3
TRANSITION_TOKENS = 1_000_000  # a larger sample would have fewer new words than most lexicons meet
BACKGROUND_PARTS = 4  # of that size


def count_classes(data: Path, lists: Lists, corpus: Corpus) -> ClassCounts:
    counts = class_model.empty_counts()
    for surname, count in lists.surnames.items():
        counts["surname" if len(surname) == 1 else "compound"][surname] += SURNAME_LIST_WEIGHT * count
        if count >= COMMON_SURNAME_COUNT:
            counts["common"][surname] = 1
    for character, first, second in rows(data / "words" / "names-given-chars.txt"):
        for role, uses in (("given_first", first), ("given_only", first), ("given_last", second)):
            counts[role][character] += HISTORICAL_WEIGHT * int(uses)
    for word, tag in lists.jieba.items():
        if tag == "nrt":
            count_name(counts, word, 0, 2 * JIEBA_WEIGHT)
        elif tag == "ns":
            count_place(counts, word, JIEBA_WEIGHT)
        elif tag in ("nr", "nrfg") and len(word) == 3 and word[0] in counts["common"]:
            count_name(counts, word, 1, JIEBA_WEIGHT)
    _count_names(counts, lists, corpus)
    parts = corpus.shuffled_parts(max(1, len(corpus.ids) // TRANSITION_TOKENS))
    class_model.count_transitions(counts, parts[0].lines())
    _count_characters(counts, Corpus.joined(parts[:BACKGROUND_PARTS]))
    return counts


def _count_names(counts: ClassCounts, lists: Lists, corpus: Corpus) -> None:
    """Each name once, however often the corpus has it."""
    by_tag = corpus.counts()
    for word, tag, total in zip(corpus.vocabulary.words, by_tag.argmax(1), by_tag.sum(1), strict=True):
        if not total or len(word) < 2 or not _is_han(word.replace("·", "")):
            continue
        if TAGS[tag] == "ns":
            count_place(counts, word, CORPUS_WEIGHT)
        elif TAGS[tag] == "nr" and (len(word) > 2 or lists.surname_length(word)):
            count_name(counts, word, lists.surname_length(word), CORPUS_WEIGHT)


def _count_characters(counts: ClassCounts, corpus: Corpus) -> None:
    for word, count in zip(corpus.vocabulary.words, np.bincount(corpus.ids).tolist(), strict=False):
        counts["totals"]["tokens"] += count
        if not count or not _is_han(word):
            continue
        for character in word:
            counts["background"][character] += count
        if len(word) == 1:
            counts["single"][word] += count
        elif len(word) == 2 and count <= RARE_WORD_COUNT:
            counts["word_begin"][word[0]] += 1
            counts["word_end"][word[1]] += 1


def _is_han(word: str) -> bool:
    return all("㐀" <= character <= "鿿" for character in word)


def write_counts(counts: ClassCounts) -> None:
    script = fold_table(["script"])
    lines = []
    for role in sorted(counts):
        folded: Counter[str] = Counter()
        for key, count in counts[role].items():
            folded[key.translate(script)] += count
        table = {
            key: round(count, 2) if count < 20 else round(count)
            for key, count in folded.items()
            if count > 0.05
        }
        lines.append(
            f'"{role}":' + json.dumps(table, ensure_ascii=False, sort_keys=True, separators=(",", ":"))
        )
    Path(class_model.DEFAULT_COUNTS).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")

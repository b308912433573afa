"""Count the characters of names, places and new words, and how classes follow one another."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from fastseg.compiler import class_model
from fastseg.compiler.class_model import ClassCounts, count_name, count_place
from fastseg.io.sentences import Sentence
from fastseg.io.wordlists import WordList
from fastseg.lexicon.folding import fold_table

# The weight of an entry from each source, against 1 for a name tagged by people.
JIEBA_WEIGHT = 0.15
HISTORICAL_WEIGHT = 0.004
SURNAME_LIST_WEIGHT = 0.03
COMMON_SURNAME_COUNT = 100
RARE_WORD_COUNT = 3


def _rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]


def count_classes(
    words: Path, jieba: WordList, tagged: Sequence[Sentence], text: Sequence[Sentence]
) -> ClassCounts:
    counts = class_model.empty_counts()
    for surname, count in _rows(words / "names-surnames.txt"):
        counts["surname" if len(surname) == 1 else "compound"][surname] += SURNAME_LIST_WEIGHT * int(count)
        if int(count) >= COMMON_SURNAME_COUNT:
            counts["common"][surname] = 1
    for character, first, second in _rows(words / "names-given-chars.txt"):
        for role, count in (("given_first", first), ("given_only", first), ("given_last", second)):
            counts[role][character] += HISTORICAL_WEIGHT * int(count)
    for word, _, tag in zip(*jieba, strict=True):
        if tag == "nrt":
            count_name(counts, word, 0, 2 * JIEBA_WEIGHT)
        elif tag == "ns":
            count_place(counts, word, JIEBA_WEIGHT)
        elif tag in ("nr", "nrfg") and len(word) == 3 and word[0] in counts["common"]:
            count_name(counts, word, 1, JIEBA_WEIGHT)
    class_model.count_corpus(counts, tagged)

    script = fold_table(["script"])
    for word, count in Counter(
        word.translate(script) for sentence in text for word in sentence.words
    ).items():
        counts["totals"]["tokens"] += count
        if not all("㐀" <= character <= "鿿" for character in word):
            continue
        for character in word:
            counts["background"][character] += count
        if len(word) == 1:
            counts["single"][word] += count
        elif len(word) == 2 and count <= RARE_WORD_COUNT:
            counts["word_begin"][word[0]] += 1
            counts["word_end"][word[1]] += 1
    return counts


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

"""What the word lists say of each folded word."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from fastseg.tagging.dictionary import RARE, TAGS, WordTable, folding
from fastseg.training.tagging.corpus import NUMBERS, Vocabulary
from lexicons.recipe.inputs import WRITTEN, package_file

COMMON_SURNAME_COUNT = 20
# For these, jieba's tag decides a word that the corpus lacks: no rare word could take them otherwise.
_TRUSTED = ("e", "o", "y")


def rows(path: Path, separator: str | None = "\t") -> list[list[str]]:
    lines = path.read_text(encoding="utf-8").translate(folding() | {ord(d): ord(d) for d in "0123456789"})
    return [line.split(separator) for line in lines.split("\n") if line]


class Lists:
    def __init__(self, data: Path) -> None:
        # Of the entries that fold to one word, the most frequent comes last and stays.
        jieba = sorted(rows(package_file("jieba", "dict.txt"), None), key=lambda row: int(row[1]))
        self.jieba = {word: tag for word, _, tag in jieba}
        self.bands = {word: sum(int(count) >= limit for limit in (4, 20, 200)) for word, count, _ in jieba}
        self.cutword = {row[0]: row[-1] for row in rows(package_file("cutword", "dict.txt"), None)}
        self.idioms = {row[0] for row in rows(data / "lists" / "idioms.txt")}
        self.cedict: dict[str, set[str]] = {}
        for word, _, kinds in rows(data / "lists" / "cedict.txt"):
            self.cedict.setdefault(word, set()).update(kinds.split(","))
        self.surnames = {name: int(count) for name, count in rows(data / "words" / "names-surnames.txt")}
        judged = rows(WRITTEN / "people.txt", None)[1:]
        self.judged = {word: tag for tag, *words in judged for word in words}
        self.own: dict[str, str] = {}
        self.cantonese: dict[str, str] = {}
        for path in sorted(WRITTEN.glob("vocabulary/*.txt")):
            header, _, words = path.read_text(encoding="utf-8").partition("\n")
            tags = self.cantonese if path.stem.startswith("cantonese") else self.own
            tags |= dict.fromkeys(words.translate(folding()).split(), re.findall(r"; tag (\w+);", header)[0])
        self.own = {word: tag for word, tag in self.cantonese.items() if word not in self.jieba} | self.own

    def surname_length(self, name: str) -> int:
        """That of the surname with which a name of Chinese form starts, or 0."""
        if len(name) in (3, 4) and name[:2] in self.surnames:
            return 2
        return int(len(name) <= 3 and self.surnames.get(name[0], 0) >= COMMON_SURNAME_COUNT)

    def table(self, vocabulary: Vocabulary) -> WordTable:
        """Adds the listed words to the vocabulary, and gives a row for each of its words."""
        vocabulary.ids([*self.jieba, *self.cutword, *self.own])
        words = vocabulary.words
        counts = np.zeros((len(words), len(TAGS)), np.int32)
        trusted = {word: tag for word, tag in self.jieba.items() if tag in _TRUSTED and len(word) > 1}
        for word, tag in (trusted | self.own).items():
            counts[vocabulary[word], NUMBERS[tag]] = RARE
        listed = [f"{self.jieba[word]}{self.bands[word]}" if word in self.jieba else "" for word in words]
        return WordTable(words, counts, listed, [self.cutword.get(word, "") for word in words])

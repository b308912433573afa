"""Made-up words: personal names, transliterations, drugs, roads and estates."""

from __future__ import annotations

import itertools
import random
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from lexicons.recipe.inputs import WRITTEN
from lexicons.recipe.labels.evidence import HAN_WORD, Evidence, read_kinds, rows

HISTORICAL_WEIGHT = 0.02  # of a character in the list of historical names, against one in a name of the text
CHAIN_WORD_COUNT = 30  # in jieba's list, of a word that is common enough to mislead
_EDGE = " "


class Pool:
    """Draws strings in proportion to their weights."""

    def __init__(self, generator: random.Random, weights: Mapping[str, float] | Iterable[str]) -> None:
        by_string = weights if isinstance(weights, Mapping) else dict.fromkeys(weights, 1)
        self._generator, self._strings = generator, sorted(by_string)
        self._totals = list(itertools.accumulate(by_string[string] for string in self._strings))

    def __call__(self) -> str:
        return self._generator.choices(self._strings, cum_weights=self._totals)[0]


class Spellings:
    """`names` are the personal names met in the text."""

    def __init__(
        self, data: Path, evidence: Evidence, names: Iterable[str], generator: random.Random
    ) -> None:
        self.random = generator
        self.parts = {
            name: Pool(generator, kind.words)
            for name, kind in read_kinds(WRITTEN / "vocabulary" / "parts").items()
        }
        surnames = {
            surname: int(count) ** 0.8 for surname, count in rows(data / "words" / "names-surnames.txt")
        }
        sounds = {row[0] for row in rows(data / "lists" / "names-translit-chars.txt")}
        first: defaultdict[str, float] = defaultdict(float)
        last = first.copy()
        for character, as_first, as_last in rows(data / "words" / "names-given-chars.txt"):
            first[character] += HISTORICAL_WEIGHT * int(as_first)
            last[character] += HISTORICAL_WEIGHT * int(as_last)
        follows: defaultdict[str, Counter[str]] = defaultdict(Counter)
        places = (word for word, tag in evidence.jieba.tags.items() if tag in ("nrt", "ns") and len(word) > 3)
        for name in filter(HAN_WORD.fullmatch, sorted({*names, *evidence.foreign, *places})):
            if len(name) > 2 and sounds.issuperset(name):
                for before, after in itertools.pairwise(_EDGE + name + _EDGE):
                    follows[before][after] += 1
            elif len(name) == 3 and name[0] in evidence.surnames:
                first[name[1]] += 1
                last[name[2]] += 1
        self.surname, self._first, self._last = (Pool(generator, each) for each in (surnames, first, last))
        self._closing = defaultdict[str, dict[str, float]](dict)
        for word, count in evidence.jieba.counts.items():
            if len(word) == 2 and count >= CHAIN_WORD_COUNT and last.get(word[0], 0) >= 1:
                self._closing[word[1]][word[0]] = (last[word[0]] * min(count, 5000)) ** 0.7
        self._follows = {before: Pool(generator, counts) for before, counts in follows.items()}

    def name_before(self, following: str) -> str:
        """One whose last character makes a common word with the one that follows, if there is any."""
        if not (weights := self._closing.get(following)):
            return self.chinese_name()
        (last,) = self.random.choices(list(weights), list(weights.values()))
        return self.surname() + (self._first() if self.random.random() < 0.5 else "") + last

    def chinese_name(self) -> str:
        return self.surname() + (self._first() if self.random.random() < 0.7 else "") + self._last()

    def transliteration(self) -> str:
        """A walk through the pairs of characters that foreign names have."""
        word = _EDGE
        while (character := self._follows[word[-1]]()) != _EDGE:
            word += character
        return word[1:] if 3 <= len(word) - 1 <= 6 else self.transliteration()

    def personal_name(self) -> str:
        draw = self.random.random()
        if draw < 0.04:
            return self.surname() + self.random.choice(("某", "某某", "某甲", "某乙", "xx"))
        if draw < 0.75:
            return self.chinese_name()
        return self.transliteration() + ("·" + self.transliteration() if draw > 0.92 else "")

    def trade_name(self) -> str:
        return "".join(self._first() for _ in range(self.random.choice((1, 1, 1, 2)))) + self._last()

    def drug(self) -> str:
        stems = (self.parts["drug-stems"]() for _ in range(self.random.choice((1, 2, 2, 2, 3))))
        return "".join(stems) + self.parts["drug-endings"]()

    def site(self, endings: str) -> list[str]:
        """An ending of one character makes one word with its stem."""
        stem, ending = self.parts["address-stems"](), self.parts[endings]()
        return [stem + ending] if len(ending) == 1 else [stem, ending]

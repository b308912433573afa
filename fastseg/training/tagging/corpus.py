"""A tagged corpus as arrays, for the shipped tagger and the classifier of names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.tagging._dictionary import NO_TAG, PackedWords
from fastseg.tagging.dictionary import TAGS, folding

NUMBERS = {tag: number for number, tag in enumerate(TAGS)} | {"": NO_TAG}
LINE_END = 0  # the id of the line break


class Vocabulary(dict[str, int]):
    """Numbers words as they are asked for. Words that fold alike share a number, which indexes `words`."""

    def __init__(self) -> None:
        super().__init__({"\n": LINE_END})
        self.words = ["\n"]

    def __missing__(self, word: str) -> int:
        folded = word.translate(folding())
        if folded not in self:
            self[folded] = len(self.words)
            self.words.append(folded)
        return self.setdefault(word, self[folded])

    def ids(self, words: Iterable[str]) -> NDArray:
        return np.fromiter(map(self.__getitem__, words), np.int32)


class Corpus(NamedTuple):
    """Lines of tokens, each ended by a line break. A token with NO_TAG serves only as context."""

    vocabulary: Vocabulary
    ids: NDArray
    tags: NDArray

    @classmethod
    def of(cls, lines: Iterable[Iterable[tuple[str, str]]], vocabulary: Vocabulary) -> Corpus:
        """From (word, tag), where the tag may be empty."""
        pairs = [pair for line in lines for pair in (*line, ("\n", ""))]
        tags = np.array([NUMBERS[tag] for _, tag in pairs], np.uint8)
        return cls(vocabulary, vocabulary.ids(word for word, _ in pairs), tags)

    @classmethod
    def joined(cls, parts: list[Corpus]) -> Corpus:
        _, ids, tags = zip(*parts, strict=True)
        return cls(parts[0].vocabulary, np.concatenate(ids), np.concatenate(tags))

    def counts(self) -> NDArray:
        """A row for each word of the vocabulary, and a column for each tag."""
        counts = np.zeros((len(self.vocabulary.words), len(TAGS)), np.int32)
        tagged = self.tags != NO_TAG
        np.add.at(counts.ravel(), self.ids[tagged] * len(TAGS) + self.tags[tagged], np.int32(1))
        return counts

    def shuffled_parts(self, count: int, seed: int = 1) -> list[Corpus]:
        """Deal the lines, in a random order, into so many parts."""
        ends = np.flatnonzero(self.ids == LINE_END) + 1
        lengths, parts = np.diff(ends, prepend=0), []
        for lines in np.array_split(np.random.default_rng(seed).permutation(len(ends)), count):
            shifts = np.repeat(ends[lines] - np.cumsum(lengths[lines]), lengths[lines])
            order = np.arange(len(shifts)) + shifts
            parts.append(Corpus(self.vocabulary, self.ids[order], self.tags[order]))
        return parts

    def lines(self) -> list[list[tuple[str, str]]]:
        names, lines = dict(zip(NUMBERS.values(), NUMBERS, strict=True)), []
        ends = np.flatnonzero(self.ids == LINE_END) + 1
        for ids, tags in zip(np.split(self.ids, ends), np.split(self.tags, ends), strict=True):
            pairs = zip(ids[:-1].tolist(), tags.tolist(), strict=False)
            lines.append([(self.vocabulary.words[index], names[tag]) for index, tag in pairs])
        return lines[:-1]

    def packed(self) -> PackedWords:
        return PackedWords(map(self.vocabulary.words.__getitem__, self.ids.tolist()))

"""A small lexicon with random gap weights, and the plain definition of its scores."""

import numpy as np

from fastseg import Lexicon
from fastseg.compiler.assembly import assemble
from fastseg.compiler.gap_weights import (
    CHARACTER_GAPS,
    MAX_WEIGHED_LENGTH,
    PAIR_GAPS,
    SHAPE_COUNT,
    WORD_LANES,
    GapWeights,
)
from fastseg.compiler.lexicon import Listed, gather
from fastseg.lexicon import container

ALPHABET = "甲乙丙丁戊己𠮷"
UNKNOWN = "庚"


class RandomModel:
    def __init__(self, random, jump_depth=4):
        lengths = [1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 9, 13]
        words = sorted({"".join(random.choices(ALPHABET, k=random.choice(lengths))) for _ in range(90)})
        self.parts = gather(
            Listed(words, np.ones(len(words)), [None] * len(words)), [], (), [], None, jump_depth
        )
        self.words = self.parts.vocabulary.keys
        numbers = np.random.default_rng(random.randrange(1 << 30))
        self.characters = dict(
            zip("\0 " + ALPHABET, numbers.integers(-40, 40, (99, CHARACTER_GAPS)), strict=False)
        )
        pairs = [
            a + b for a in " " + ALPHABET for b in " " + ALPHABET if a + b != "  " and random.random() < 0.7
        ]
        self.pairs = dict(zip(pairs, numbers.integers(-127, 128, (len(pairs), PAIR_GAPS)), strict=True))
        self.shapes = numbers.integers(-30, 30, SHAPE_COUNT)
        self.rows = numbers.integers(-127, 128, (len(self.words) + 1, WORD_LANES))
        self.rows[0] = 0
        for row, word in zip(self.rows[1:], self.words, strict=True):
            row[len(word) + 5 if 2 < len(word) <= MAX_WEIGHED_LENGTH else 0 :] = 0

    def packed(self, **more_sections):
        weights = GapWeights(
            np.array(list(map(ord, self.characters))),
            np.array(list(self.characters.values())),
            np.array([list(map(ord, pair)) for pair in self.pairs]),
            np.array(list(self.pairs.values())),
            self.shapes,
            self.rows,
            np.arange(1, len(self.rows)),
        )
        meta, sections = assemble(self.parts._replace(gaps=weights))
        return container.pack(meta, sections | more_sections)

    def lexicon(self, **more_sections):
        return Lexicon(container.Container.from_bytes(self.packed(**more_sections)))

    def text(self, random, count):
        return "".join(random.choices([*self.words, *ALPHABET, UNKNOWN], k=count))

    def scores(self, text):
        """Of the inner gaps of a text of Han characters."""
        seen = "   " + text.replace(UNKNOWN, "\0") + "   "
        scores = np.zeros(len(seen) + WORD_LANES + 2, int)  # two more in front
        for at, character in enumerate(seen):
            scores[at : at + CHARACTER_GAPS] += self.characters[character]
            scores[at + 1 : at + 1 + PAIR_GAPS] += self.pairs.get(seen[at : at + 2], 0)
            for row, word in zip(self.rows[1:], self.words, strict=True):
                scores[at : at + WORD_LANES] += row * seen.startswith(word, at)
        for at in range(4, len(seen) - 3):
            a, b, c, d = seen[at - 2 : at + 2]
            repeats = [b == c, a == b, c == d, a == c, b == d]
            scores[at + 2] += self.shapes[sum(same << 8 + bit for bit, same in enumerate(repeats))]
        return scores[6 : len(text) + 5].tolist()

    def cut(self, text):
        ends = [gap for gap, score in enumerate(self.scores(text), 1) if score > 0]
        return [text[start:end] for start, end in zip([0, *ends], [*ends, len(text)], strict=True)]

"""Where each feature of the gap model has its weights in training, and how they become integers."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.gap_weights import (
    CHARACTER_GAPS,
    CHARACTER_LANES,
    MAX_WEIGHED_LENGTH,
    MAX_WORD_ROWS,
    PAIR_GAPS,
    SHAPE_COUNT,
    UNKNOWN_CHARACTER,
    WORD_LANES,
    GapWeights,
)
from fastseg.compiler.vocabulary import Vocabulary

MARGIN = 32  # as in engine/gaps/_scores.pxd
_PUNCTUATION = 1
_PUNCTUATION_LEAD = 6.0  # margins that a cut at punctuation starts with, so that no rare context undoes it
_NAME_DOTS = "·•‧・"
# Between four of the same Han character there is always a cut, so that no run of one is a long token.
_RUN_SHAPE, _RUN_LEAD = 0x1F00, 1024
_OWN_WORD_ROWS = 50_000
_BYTE_LIMIT = 126 / MARGIN


class GapFeatures:
    """`classes` has columns of small numbers by key id: words of one length and class share weights."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        pair_table: NDArray,
        pair_counts: NDArray,
        classes: Sequence[NDArray],
        matches: NDArray,
    ) -> None:
        self._vocabulary, self._pair_keys = vocabulary, pair_table["key"].astype(np.int64)
        self._codes = np.concatenate([[UNKNOWN_CHARACTER, ord(" ")], vocabulary.alphabet])
        self._lengths = lengths = np.fromiter(map(len, vocabulary.keys), np.int64, len(vocabulary))
        self._matches, self._pair_counts = matches, pair_counts
        self._pair_words: NDArray = pair_table["word"].astype(np.int64) @ [1, 1 << 8, 1 << 16]
        self.size = WORD_LANES  # row 0 stays zeros
        self.characters_at = self._rows(len(self._codes), CHARACTER_LANES)[0]
        shapes = np.arange(SHAPE_COUNT)
        self.shapes = np.stack(
            [self._rows(256, 1)[shapes & 255], self._rows(64, 1)[(shapes >> 8) * 2 + (shapes & 63 == 0)]], 1
        )
        self.pairs = np.zeros(len(pair_table), np.int32)
        self.pairs[pair_counts > 0] = self._rows(int(np.count_nonzero(pair_counts)), 8)

        self.words_at = self.size
        weighed = (lengths > 1) & (lengths <= MAX_WEIGHED_LENGTH)
        self.words = np.zeros((len(vocabulary), 1 + len(classes)), np.int32)
        long_words = np.flatnonzero(weighed & (lengths > 2) & (matches > 1))
        own = long_words[np.argsort(-matches[long_words], kind="stable")[: 3 * _OWN_WORD_ROWS]]
        self.words[own, 0] = self._rows(len(own), WORD_LANES)
        for column, values in enumerate(classes, 1):
            _, numbers = np.unique(values[weighed] * WORD_LANES + lengths[weighed], return_inverse=True)
            self.words[weighed, column] = self._rows(numbers.max(initial=0) + 1, WORD_LANES)[numbers]

    def _rows(self, count: int, width: int) -> NDArray:
        first = self.size
        self.size += -(-count * width // WORD_LANES) * WORD_LANES
        return (first + width * np.arange(count)).astype(np.int32)

    def first_weights(self) -> NDArray:
        weights = np.zeros(self.size + WORD_LANES, np.float32)
        shapes = np.arange(256)
        left, right = shapes & 7 == _PUNCTUATION, shapes >> 3 & 7 == _PUNCTUATION
        weights[self.shapes[shapes[left ^ right], 0]] = _PUNCTUATION_LEAD
        weights[self.shapes[shapes[left & right], 0]] = _PUNCTUATION_LEAD / 2
        for symbol in set(self._vocabulary.symbols[list(map(ord, _NAME_DOTS))].tolist()) - {0}:
            weights[self.characters_at + CHARACTER_LANES * symbol + np.array([2, 3])] = -_PUNCTUATION_LEAD
        return weights

    def _worth(self, weights: NDArray, rows: NDArray, width: int, counts: NDArray) -> NDArray:
        """How much a row does for the text: its size, and less than in proportion how often it is used."""
        return np.linalg.norm(weights[rows[:, None] + np.arange(width)], axis=1) * (rows > 0) * counts**0.35

    def prune(self, weights: NDArray, pair_count: int) -> None:
        """Keep the worthiest pairs and words' own rows. A pair that the jump table has anyway is free."""
        worth = self._worth(weights, self.pairs, PAIR_GAPS, self._pair_counts)
        optional = np.flatnonzero(self._is_optional())
        self.pairs[optional[np.argsort(-worth[optional], kind="stable")[pair_count:]]] = 0
        worth = self._worth(weights, self.words[:, 0], WORD_LANES, self._matches)
        self.words[np.argsort(-worth, kind="stable")[_OWN_WORD_ROWS:], 0] = 0

    def _by_word(self, weights: NDArray) -> NDArray:
        by_word = np.zeros((len(self.words), WORD_LANES), np.float32)
        for rows in self.words.T:
            by_word += weights[rows[:, None] + np.arange(WORD_LANES)]
        return by_word

    def fit_words_to_bytes(self, weights: NDArray) -> None:
        """Take from the words' own weights what `export` would have to cut off."""
        has_own = self.words[:, 0] > 0
        sums = self._by_word(weights)[has_own]
        excess = sums - sums.clip(-_BYTE_LIMIT, _BYTE_LIMIT)
        weights[self.words[has_own, :1] + np.arange(WORD_LANES)] -= excess

    def _is_optional(self) -> NDArray:
        lengths, parents, codes, _, _ = self._vocabulary.prefixes
        symbols, second = self._vocabulary.symbols[codes].astype(np.int64), np.flatnonzero(lengths == 2)
        return ~np.isin(self._pair_keys, symbols[parents[second]] | symbols[second] << 16)

    def export(self, weights: NDArray) -> GapWeights:
        """A word's own weights and its classes' are added up, so that a rare word costs nothing extra."""

        def integers(values: NDArray, limit: int, step: int = 1) -> NDArray:
            return (np.rint(values * (MARGIN / step)) * step).clip(-limit, limit).astype(np.int16)

        by_word = self._by_word(weights)
        pairs = weights[self.pairs[:, None] + np.arange(PAIR_GAPS)]
        is_word = self._pair_words < len(by_word)
        pairs[is_word] += by_word[self._pair_words[is_word], :PAIR_GAPS]
        pairs = integers(pairs, 126, 2).astype(np.int8)  # even numbers lose nothing, and compress better
        kept = np.flatnonzero(pairs.any(1))
        pair_codes = self._codes[np.stack([self._pair_keys[kept] & 0xFFFF, self._pair_keys[kept] >> 16], 1)]
        order = np.lexsort(pair_codes.T[::-1])
        by_word[self._lengths < 3] = 0
        characters = self.characters_at + CHARACTER_LANES * np.arange(len(self._codes))
        for step in (2, 4, 8, 16):  # coarser weights make more words alike
            table, rows = _shared_rows(
                integers(by_word, 127 // step * step, step).astype(np.int8), self._matches
            )
            if len(table) <= MAX_WORD_ROWS:
                break
        shapes = integers(weights[self.shapes].sum(1), 2047)
        shapes[_RUN_SHAPE] = _RUN_LEAD
        return GapWeights(
            self._codes,
            integers(weights[characters[:, None] + np.arange(CHARACTER_GAPS)], 2047),
            pair_codes[order],
            pairs[kept[order]],
            shapes,
            table,
            rows,
        )


def _shared_rows(by_word: NDArray, matches: NDArray) -> tuple[NDArray, NDArray]:
    """The distinct rows, zeros first and then by use so that the common ones share cache lines."""
    rows = np.concatenate([np.zeros((1, WORD_LANES), np.int8), by_word])
    table, numbers = np.unique(rows.view(f"V{WORD_LANES}").ravel(), return_inverse=True)
    order = np.argsort(-np.bincount(numbers, np.append(np.inf, matches)), kind="stable")
    return table.view(np.int8).reshape(-1, WORD_LANES)[order], np.argsort(order)[numbers[1:]]

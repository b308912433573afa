"""Learns a layer: the weights that turn a lexicon's own cut into that of some sentences."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.layers import EMPTY_LAYER, Layer
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons import _layer_learner

FEATURES = 13
_CONTEXT, _WORDS = 0, 1  # the first two features of a gap; the others reach many words
_EXAMPLE = np.dtype(  # as in engine/gaps/_layers.pxd
    [
        ("gap", "i8"),
        ("score", "i4"),
        ("before", "i4"),
        ("after", "i4"),
        ("marker", "u4"),
        ("signatures", "u4", FEATURES),
    ],
    align=True,
)
_ENTRY_BITS = {"fine": (6, 15), "adapted": (10, 31)}  # as in engine/gaps/_layers.pyx
_EPOCHS, _RATE, _MARGIN = 12, 11.0, 44.0
_LEAST_WEIGHT = 4
_LEAD = 8  # by which a correction wins


def with_cuts_inside(
    base: Segmenter, words: list[str], entries: NDArray, table: NDArray, size: str
) -> NDArray:
    """`entries` with what the "fine" or the "adapted" layer does inside each of the lexicon's words."""
    cuts, (shift, mask) = np.zeros(len(entries), np.uint16), _ENTRY_BITS[size]
    _layer_learner.list_cuts_inside(base, words, table, cuts)
    return (entries & ~np.uint16(mask << shift) | (cuts & mask) << shift).astype("<u2")


class Lesson:
    """The gaps of some sentences that a layer may turn, and what each should be."""

    def __init__(
        self,
        base: Segmenter,
        sentences: Sequence[Sequence[str]],
        start: Layer = EMPTY_LAYER,
        only_parts: bool = False,
    ) -> None:
        """`base` cuts without any layer. The weights begin as those of `start`."""
        self._text = "".join("".join(words) + "\n\n" for words in sentences)
        ends = np.cumsum([len(word) for words in sentences for word in (*words, "\n\n")])
        rows = np.frombuffer(_layer_learner.examples(base, self._text, only_parts), _EXAMPLE)
        self._rows = rows = rows[len(rows) - 1 - np.unique(rows["gap"][::-1], return_index=True)[1]]
        self._signs = np.where(np.isin(rows["gap"], ends), 1, -1).astype(np.float32)
        self._scores = rows["score"].astype(np.float32) - 0.5  # a cut needs a score of 1
        self._signatures, numbers = np.unique(
            np.append(rows["signatures"], start.signatures), return_inverse=True
        )
        self._features = numbers[: len(rows) * FEATURES].astype(np.int32).reshape(-1, FEATURES)
        self._weights = np.zeros(len(self._signatures), np.float32)
        self._weights[numbers[len(rows) * FEATURES :]] = start.weights

    def learn_standard(self, seed: int = 1) -> None:
        """Learn with every feature, so that what is learnt carries over to other words."""
        generator, weights = np.random.default_rng(seed), self._weights.copy()
        rates, (updates, average, total) = (
            np.full_like(weights, _RATE),
            np.zeros((3, len(weights)), np.float32),
        )
        rates[self._features[:, _CONTEXT]] = 0  # it is kept for `learn_exactly`
        rates[self._signatures == 0] = 0
        for _ in range(_EPOCHS):
            order = generator.permutation(len(self._rows))
            _layer_learner.learn(
                order, self._features, self._scores, self._signs, rates, _MARGIN, weights, updates, average
            )
            total += average / _EPOCHS
        self._weights = np.rint(total).clip(-127, 127) * (np.abs(total) >= _LEAST_WEIGHT)

    def learn_words(self, is_rare: Callable[[str, str], bool]) -> None:
        """Let a correction hold for the same words anywhere, unless they are common and it stands alone.

        `is_rare` takes the two tokens beside a cut, or the token around a gap and an empty string.
        """
        words, wrong = self._features[:, _WORDS], self._shortfalls() > _LEAD
        size = len(self._weights)
        agreement, count = np.bincount(words, self._signs, size), np.bincount(words, None, size)
        corrected = np.bincount(words[wrong], None, size)
        chosen = []
        for index in np.flatnonzero(wrong & (np.abs(agreement) == count)[words]).tolist():
            gap, score, before, after, *_ = self._rows[index].tolist()
            middle = gap if score > 0 else gap + after
            tokens = self._text[gap - before : middle], self._text[middle : gap + after]
            if corrected[words[index]] > 2 or is_rare(*tokens):
                chosen.append(index)
        # Elsewhere the model may be surer than here, and the correction must win there too.
        self._raise(np.array(chosen, np.int64), _WORDS, 32 - np.abs(self._scores))

    def learn_exactly(self) -> None:
        """Turn each gap that is still wrong, in its very context alone."""
        self._raise(np.flatnonzero(self._shortfalls() > _LEAD), _CONTEXT, np.zeros_like(self._scores))

    def _shortfalls(self) -> NDArray:
        return _LEAD - self._signs * (self._scores + self._weights[self._features].sum(1))

    def _raise(self, examples: NDArray, column: int, extra: NDArray) -> None:
        """Move one feature of each example far enough. Where examples disagree about one, most win."""
        features, signs, size = self._features[:, column], self._signs, len(self._weights)
        wanted = np.sign(np.bincount(features, signs, size))
        examples = examples[signs[examples] == wanted[features[examples]]]
        steps = np.zeros(size, np.float32)
        np.maximum.at(steps, features[examples], np.ceil(self._shortfalls() + extra)[examples])
        self._weights = (self._weights + wanted * steps).clip(-127, 127).astype(np.float32)

    def layer(self) -> Layer:
        rows, weights = (
            self._rows,
            dict(
                zip(
                    self._signatures[self._weights != 0].tolist(),
                    self._weights[self._weights != 0].tolist(),
                    strict=True,
                )
            ),
        )
        marked = (rows["score"] <= 0) & (self._weights[self._features[:, _CONTEXT]] != 0)
        weights.update(dict.fromkeys(rows["marker"][marked].tolist(), 127))
        signatures = sorted(weights)
        return Layer(np.array(signatures, np.uint32), np.array([weights[key] for key in signatures], np.int8))

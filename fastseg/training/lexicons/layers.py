"""Learns a layer: the weights that turn a lexicon's own cut into that of some sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.layers import EMPTY_LAYER, Layer
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons import _layer_learner

_FEATURES = 12
# As in engine/gaps/_layers.pxd and _layers.pyx.
_EXAMPLE = np.dtype([("gap", "i8"), ("score", "i4"), ("signatures", "u4", _FEATURES)], align=True)
_ENTRY_BITS = {"fine": (6, 15), "adapted": (10, 31)}
_EPOCHS, _RATE, _MARGIN = 12, 11.0, 44.0
_LEAST_WEIGHT = 4
_BATCH_WORDS = 20_000


def with_cuts_inside(
    base: Segmenter, words: list[str], entries: NDArray, table: NDArray, size: str
) -> NDArray:
    """`entries` with what the "fine" or the "adapted" layer does inside each of the lexicon's words."""
    cuts, (shift, mask) = np.zeros(len(entries), np.uint16), _ENTRY_BITS[size]
    _layer_learner.list_cuts_inside(base, words, table, cuts)
    return (entries & ~np.uint16(mask << shift) | (cuts & mask) << shift).astype("<u2")


def batches(sentences: Sequence[Sequence[str]]) -> Iterator[tuple[str, NDArray]]:
    """Some sentences as one text, and whether each of its gaps is a cut.

    Working by batches bounds the memory, and lets Ctrl-C act at once.
    """
    words: list[str] = []
    for number, sentence in enumerate(sentences, 1):
        words += [*sentence, "\n\n"]
        if len(words) >= _BATCH_WORDS or number == len(sentences):
            text = "".join(words)
            is_cut = np.zeros(len(text) + 1, bool)
            is_cut[np.cumsum(list(map(len, words)))] = True
            yield text, is_cut
            words = []


class _Numbering:
    """Numbers signatures in the order in which they first come."""

    def __init__(self) -> None:
        self._known, self._count, self._slots = np.zeros(0, np.uint32), 0, np.zeros(0, np.int32)

    @property
    def signatures(self) -> NDArray:
        return self._known[: self._count]

    def __call__(self, signatures: NDArray) -> NDArray:
        if self._count + signatures.size > len(self._known):
            old, size = self.signatures, 1 << (self._count + signatures.size).bit_length()
            self._known, self._count = np.empty(size, np.uint32), 0
            self._slots = np.full(2 * size, -1, np.int32)
            self(old)
        numbers = np.empty(signatures.shape, np.int32)
        self._count = _layer_learner.number(
            signatures.ravel(), numbers.ravel(), self._known, self._count, self._slots
        )
        return numbers


def learn_layer(
    base: Segmenter, sentences: Sequence[Sequence[str]], start: Layer = EMPTY_LAYER, only_parts: bool = False
) -> Layer:
    """`base` cuts without any layer. The weights begin as those of `start`."""
    number, count = _Numbering(), 0
    number(np.zeros(1, np.uint32))  # the signature of no feature
    earlier = number(start.signatures)
    most = sum(len(word) for words in sentences for word in words)
    features, (scores, signs) = np.empty((most, _FEATURES), np.int32), np.empty((2, most), np.float32)
    for text, is_cut in batches(sentences):
        rows = np.frombuffer(_layer_learner.examples(base, text, only_parts), _EXAMPLE)
        batch, count = slice(count, count + len(rows)), count + len(rows)
        features[batch], signs[batch] = number(rows["signatures"]), 2 * is_cut[rows["gap"]] - 1
        scores[batch] = rows["score"] - 0.5  # a cut needs a score of 1
    signatures = number.signatures
    del number
    weights, rates, updates, average, total = np.zeros((5, len(signatures)), np.float32)
    weights[earlier], rates[1:] = start.weights, _RATE
    generator = np.random.default_rng(1)
    for _ in range(_EPOCHS):
        order = generator.permutation(count)
        _layer_learner.learn(order, features, scores, signs, rates, _MARGIN, weights, updates, average)
        total += average / _EPOCHS
    kept = np.flatnonzero(np.abs(total) >= _LEAST_WEIGHT)
    kept = kept[np.argsort(signatures[kept])]
    return Layer(signatures[kept], np.rint(total[kept]).clip(-127, 127).astype(np.int8))

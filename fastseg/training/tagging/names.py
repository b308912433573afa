"""Train the classifier that tells people and places from other words, for the kinds of tokens."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fastseg.training.tagging._examples import empty_weights, name_slots
from fastseg.training.tagging._logistic import train_epoch
from fastseg.training.tagging.corpus import NUMBERS, Corpus
from fastseg.training.tagging.shipped import quantize

NAME_BITS = 19
EPOCHS = 4
RATE = 0.06
DROPOUT = 0.2
MOST_USES = 20  # examples of one word, on average, so that frequent words do not drown the others
LEAST_OWN_COUNT = 6  # a rarer word learns no weight of its own: it stands for the unknown words

_CHOICES = ("nr", "ns")  # after the first, which is any other tag


def train_names(corpus: Corpus, is_asked: NDArray, bits: int = NAME_BITS) -> bytes:
    """`is_asked` says, for each word of the vocabulary, whether the classifier would be asked about it."""
    random = np.random.default_rng(1)
    frequency = np.bincount(corpus.ids)[corpus.ids]
    is_example = is_asked[corpus.ids] & (corpus.tags != NUMBERS[""])
    chosen = np.flatnonzero(is_example & (random.random(len(frequency)) * frequency < MOST_USES))
    slots = name_slots(corpus.packed(), chosen.astype(np.int32), bits)
    gold = np.select([corpus.tags[chosen] == NUMBERS[tag] for tag in _CHOICES], [1, 2]).astype(np.uint8)
    counts = (slots.shape[1] - (frequency[chosen] < LEAST_OWN_COUNT)).astype(np.uint8)
    weights, choices = empty_weights(bits), np.full(len(chosen), 0b111, np.uint64)
    for epoch in range(EPOCHS):
        order = random.permutation(len(chosen))
        train_epoch(weights, choices, slots[order], counts[order], gold[order], RATE, DROPOUT, epoch)
    return quantize(weights)

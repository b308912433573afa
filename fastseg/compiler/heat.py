"""Estimates how often the kernels will read each record of the jump table, from the language model.

The hot records are then placed side by side, where they share cache lines and pages.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.language_model import Ngrams
from fastseg.compiler.vocabulary import Vocabulary, code_points


class Heat:
    def __init__(self, vocabulary: Vocabulary, model: list[Ngrams]) -> None:
        shares = np.exp(model[0].scores[: len(vocabulary)])
        lengths, parents, _, words, _ = vocabulary.prefixes
        self.of_prefixes = np.append(shares, 0)[words]
        for length in range(lengths.max(initial=0), 1, -1):
            np.add.at(self.of_prefixes, parents[lengths == length], self.of_prefixes[lengths == length])

        symbols = vocabulary.symbols[code_points("".join(vocabulary.keys))].astype(np.int64)
        sizes = np.fromiter(map(len, vocabulary.keys), np.int64, len(vocabulary))
        lasts = np.cumsum(sizes) - 1
        inner = np.delete(np.arange(len(symbols)), lasts)
        self._keys, self._shares = [symbols[inner] | symbols[inner + 1] << 16], [np.repeat(shares, sizes - 1)]
        for ids, scores, _ in model[1:2]:
            real = (ids < len(vocabulary)).all(1)
            first, second = ids[real].T
            self._keys.append(symbols[lasts[first]] | symbols[(lasts - sizes + 1)[second]] << 16)
            self._shares.append(shares[first] * np.exp(scores[real]))

    def of_pairs(self, keys: NDArray) -> NDArray:
        """`keys` are sorted."""
        met, shares = np.concatenate(self._keys), np.concatenate(self._shares)
        places = np.searchsorted(keys, met).clip(0, len(keys) - 1)
        return np.bincount(places, shares * (keys[places] == met), len(keys))

"""Numbers the edge model's features for training, and folds their weights into the run-time tables."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.edge_weights import MAX_PAIR_WEIGHT, MAX_WEIGHT, EdgeWeights
from fastseg.compiler.lexicon import Listed
from fastseg.compiler.records import Sections
from fastseg.compiler.vocabulary import Vocabulary, code_points

FOLDS = 10
# These follow native/_records.pxd.
_LABELS, _SHAPES, _CONTEXTS, _EDGES, _USER_EDGE = 4, 8192, 4096, 261, 4
_LENGTHS = 4  # words of 2, 3, 4 and more characters
_CORPUS_BANDS = (1, 2, 3, 5, 10, 30, 100)
_LIST_BANDS = (1, 3, 4, 6, 10, 20, 50, 200, 1000, 10_000)
_PURITY_BANDS = (0.001, 0.15, 0.4, 0.7, 0.9, 0.999)
_LEAST_MATCHES_FOR_ID = 3
_USER_WORD_MARGINS = 3.0  # the pull of a word added with force=False


def blank_weights(vocabulary: Vocabulary, folded: str, starts: NDArray, least_count: int) -> EdgeWeights:
    """All zero, with a place for each bigram of the sentences."""
    codes = np.insert(code_points(folded).astype(np.int64), starts, ord(" "))
    keys, counts = np.unique(codes[:-1] << 21 | codes[1:], return_counts=True)
    pairs = np.stack([keys >> 21, keys & 0x1FFFFF], 1)
    pairs = pairs[(counts >= least_count) & vocabulary.symbols[pairs].all(1)]
    shapes = (0,), (0, 5, 3), (len(pairs), 4, 3), (_SHAPES, 3), (_CONTEXTS, 3), (_EDGES,), (len(vocabulary),)
    zeros = [np.zeros(shape, np.int8) for shape in shapes]
    return EdgeWeights(zeros[0], zeros[1], pairs, zeros[2], zeros[3], zeros[4], zeros[5], zeros[6])


class Features:
    """Each sentence sees a word's corpus statistics as the other folds give them.

    So a word met only nearby is unknown, as it would be in new text, and the model learns not to lean on
    the lexicon alone.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        sections: Sections,
        listed: Listed,
        tokens: Sequence[str],
        token_folds: NDArray,
        matches: NDArray,
    ) -> None:
        self.size = _LABELS
        self._pair_keys = np.asarray(sections["jump2"])["key"]
        self._codes = np.concatenate([[0, ord(" ")], vocabulary.alphabet])
        self._layout = {
            "characters": self._reserve(len(self._codes) * 5 * _LABELS),
            "pairs": self._reserve(len(self._pair_keys) * 4 * _LABELS),
            "edges": self._reserve(_EDGES),
        }
        shapes, contexts = np.arange(_SHAPES), np.arange(_CONTEXTS)
        self._shapes = self._columns([shapes & 511, shapes >> 9 << 3 | shapes >> 3 & 7], _LABELS)
        self._contexts = self._columns([contexts & 63, contexts >> 6, contexts], _LABELS)

        lengths = np.fromiter(map(len, vocabulary.keys), np.int64, len(vocabulary)).clip(2, _LENGTHS + 1) - 2
        listed_ids = vocabulary.ids_of(listed.words)
        counts = np.bincount(listed_ids, listed.counts, len(vocabulary))
        list_bands = np.where(counts > 0, 1 + np.digitize(counts, _LIST_BANDS), 0)
        tags = np.zeros(len(vocabulary), np.int64)
        if listed.words:
            tags[listed_ids] = 1 + np.unique([tag or "" for tag in listed.tags], return_inverse=True)[1]
        has_id = matches.sum(1) >= _LEAST_MATCHES_FOR_ID
        self._words = self._columns(
            [
                np.cumsum(has_id) * has_id,
                list_bands * _LENGTHS + lengths,
                tags * _LENGTHS + lengths,
                (tags * 4 + list_bands // 3) * _LENGTHS + lengths,
            ]
        )
        self._words[~has_id, 0] = 0

        ids = np.fromiter(map(vocabulary.ids.get, tokens, itertools.repeat(-1)), np.int64, len(tokens))
        cells = ids[ids >= 0] * (FOLDS + 1) + token_folds[ids >= 0]
        uses = np.bincount(cells, minlength=matches.size).reshape(matches.shape)
        uses, matches = uses.sum(1, keepdims=True) - uses, matches.sum(1, keepdims=True) - matches
        # How often a string was a token where it could have been one.
        purity = np.digitize(uses / np.maximum(matches, 1), _PURITY_BANDS)
        seen = np.digitize(matches, _CORPUS_BANDS) * (len(_PURITY_BANDS) + 1) + purity
        by_fold = 1 + (seen * 2 + (counts > 0)[:, None]) * _LENGTHS + lengths[:, None]
        self._by_fold = np.where((uses > 0) | (counts > 0)[:, None], by_fold, 0).astype(np.uint16)
        self._layout["corpus"] = self._reserve(int(by_fold.max(initial=0)) + 1)

    def _reserve(self, count: int) -> int:
        self.size += count
        return self.size - count

    def _columns(self, values: list[NDArray], width: int = 1) -> NDArray:
        columns = [self._reserve((int(column.max()) + 1) * width) + column * width for column in values]
        return np.stack(columns, 1).astype(np.int32)

    def tables(self) -> tuple[Any, ...]:
        """The arguments of `Perceptron.use_features`."""
        return self._layout, self._shapes, self._contexts, self._words, self._by_fold

    def export(self, weights: NDArray, least_pair_weight: int) -> EdgeWeights:
        def lanes(indexes: NDArray) -> NDArray:
            labelled = weights[indexes[..., None] + np.arange(_LABELS)]
            return labelled[..., :3] - labelled[..., 3:]

        def table(name: str, rows: int, places: int) -> NDArray:
            return lanes(self._layout[name] + _LABELS * np.arange(rows * places).reshape(rows, places))

        pairs = table("pairs", len(self._pair_keys), 4)
        # The bigram weights have the fewest bits, so they set the scale; the very largest are clipped.
        used = np.abs(pairs[pairs != 0])
        scale = MAX_PAIR_WEIGHT / max(float(np.quantile(used, 0.9999)) if len(used) else 0, 0.5)

        def integers(values: NDArray, limit: int = MAX_WEIGHT) -> NDArray:
            return np.rint(values * scale).clip(-limit, limit).astype(np.int16)

        pairs = integers(pairs, MAX_PAIR_WEIGHT).astype(np.int8)
        kept = np.flatnonzero(np.abs(pairs).max((1, 2)) >= least_pair_weight)
        kept = kept[np.argsort(self._pair_keys[kept])]
        edges = weights[self._layout["edges"] :][:_EDGES].copy()
        edges[_USER_EDGE] = _USER_WORD_MARGINS
        corpus = weights[self._layout["corpus"] + self._by_fold[:, FOLDS].astype(np.int64)]
        return EdgeWeights(
            self._codes[1:],
            integers(table("characters", len(self._codes), 5)[1:]),
            self._codes[np.stack([self._pair_keys[kept] & 0xFFFF, self._pair_keys[kept] >> 16], 1)],
            pairs[kept],
            integers(lanes(self._shapes).sum(1)),
            integers(lanes(self._contexts).sum(1)),
            integers(edges),
            integers(weights[self._words].sum(1) + corpus),
        )

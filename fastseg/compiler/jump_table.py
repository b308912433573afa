"""Builds the sections that take a character, or a word's first few, straight to its data."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import records
from fastseg.compiler.edge_weights import EdgeWeights, in_lanes
from fastseg.compiler.gap_weights import GapWeights
from fastseg.compiler.language_model import Ngrams
from fastseg.compiler.records import Sections
from fastseg.compiler.vocabulary import FIRST_SYMBOL, Vocabulary, code_points

_ABSENT_PARENT = 0xFFFFFFFF


class Heat:
    """How often the kernels will read each record. The hot ones are placed side by side, to share pages."""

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


def add_jump_table(
    vocabulary: Vocabulary,
    edges: EdgeWeights | None,
    gaps: GapWeights | None,
    heat: Heat | None,
    sections: Sections,
) -> None:
    depth = vocabulary.jump_depth
    lengths, parents, codes, words, resume = vocabulary.prefixes
    symbols = vocabulary.symbols[codes].astype(np.int64)
    weights = edges or gaps
    scores = np.append(weights.words, 0)[words].astype(np.int16) if weights else np.zeros_like(words)
    followers = np.zeros(len(words) + 1, np.uint32)  # the last entry stands for the root
    np.bitwise_or.at(followers, parents, (1 << symbols % 32).astype(np.uint32))

    slots = np.empty(len(words), np.int64)
    rows = np.flatnonzero(lengths == 1)
    slots[rows] = symbols[rows]
    table = _add_characters(vocabulary, edges, sections)
    table["word"][symbols[rows]] = words[rows]
    for length in range(2, max(depth, 2) + 1):
        level = np.flatnonzero((lengths == length) & (length <= depth))
        if length == 2:
            keys = slots[parents[level]] | symbols[level] << 16
            level_table, placed = _add_pairs(vocabulary, keys, weights, heat, sections)
        else:
            keys = slots[parents[level]] << 16 | symbols[level]
            level_table, placed = records.hash_table(
                f"jump{length}", keys, records.PREFIX, sections, heat.of_prefixes[level] if heat else None
            )
            level_table["parent"] = _ABSENT_PARENT
            level_table["parent"][placed], level_table["symbol"][placed] = keys >> 16, symbols[level]
        slots[level] = placed
        ids = np.full(len(level_table), -1, "<i4")
        ids[placed] = words[level]
        if level_table.dtype == records.GAP_PAIR:
            level_table["word"] = ids.view("u1").reshape(-1, 4)[:, :3]
        else:
            level_table["word"], level_table["score"][placed] = ids, scores[level]
        level_table["followers"][placed] = followers[level]
        if length <= depth:
            table, rows = level_table, level
    sections["resume"] = points = np.zeros(len(table) if depth else 0, "<u4")
    if depth:
        points[slots[rows]] = resume[rows]


def _add_characters(vocabulary: Vocabulary, edges: EdgeWeights | None, sections: Sections) -> NDArray:
    sections["characters"] = table = np.zeros(FIRST_SYMBOL + len(vocabulary.alphabet), records.CHARACTER)
    table["word"] = -1
    table["code"][FIRST_SYMBOL:] = vocabulary.alphabet
    if edges:
        table["weights"][vocabulary.symbols[edges.characters]] = in_lanes(edges.character_weights)
    return table


def _add_pairs(
    vocabulary: Vocabulary,
    prefix_keys: NDArray,
    weights: EdgeWeights | GapWeights | None,
    heat: Heat | None,
    sections: Sections,
) -> tuple[NDArray, NDArray]:
    """One table serves the words' first two characters and the bigram features, so one probe finds both."""
    keys = prefix_keys
    is_wide = isinstance(weights, EdgeWeights) or len(vocabulary) > records.MAX_GAP_PAIR_WORD
    if weights:
        pair_symbols = vocabulary.symbols[weights.pairs].astype(np.int64)
        keys = np.concatenate([prefix_keys, pair_symbols[:, 0] | pair_symbols[:, 1] << 16])
    distinct, index = np.unique(keys, return_inverse=True)
    table, slots = records.hash_table(
        "jump2",
        distinct,
        records.PAIR if is_wide else records.GAP_PAIR,
        sections,
        heat.of_pairs(distinct) if heat else None,
    )
    table["key"][slots] = distinct
    if weights:
        packed = in_lanes(weights.pair_weights) if is_wide else weights.pair_weights
        table["weights"][slots[index[len(prefix_keys) :]]] = packed
    return table, slots[index[: len(prefix_keys)]]

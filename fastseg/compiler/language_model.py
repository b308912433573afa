"""Estimates a word n-gram model from counts, or takes one from ARPA, and packs it in backed-off form."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import records
from fastseg.compiler.records import NAT, Sections

# Numbered after the last word, in this order.
PSEUDO_WORDS = ("<s>", "</s>", "<unk>", "<factoid>")
_DISCOUNT = 0.75
_LEAST_LIST_SHARE = 0.02
_UNKNOWN_PENALTY = math.log(10)  # below the rarest word
_FLOOR = -1000.0


class Ngrams(NamedTuple):
    """Natural logarithms. Rows are in sorted order, and each trigram's history is among the bigrams."""

    ids: NDArray  # n-grams x n
    scores: NDArray
    backoffs: NDArray


class Counts(NamedTuple):
    ids: NDArray  # n-grams x n, in sorted order
    counts: NDArray


def count_ngrams(stream: NDArray, length: int, start: int) -> Counts:
    """Count in sentences laid end to end, each between <s> and </s>. `start` is the id of <s>."""
    windows = np.stack([stream[offset : len(stream) - length + 1 + offset] for offset in range(length)], 1)
    windows = windows[(windows[:, 1:] != start).all(1)]
    keys = windows[:, 0]
    for column in range(1, length):  # renumbering keeps the keys within 64 bits
        _, first, keys, counts = np.unique(
            keys << 31 | windows[:, column], return_index=True, return_inverse=True, return_counts=True
        )
    return Counts(windows[first], counts)


def estimate(listed: NDArray, seen: NDArray, higher: list[Counts]) -> list[Ngrams]:
    """Interpolated absolute discounting. `listed` and `seen` count each id in word lists and in corpora.

    The lists get the share of the unigram mass that Good-Turing leaves for unseen words.
    """
    start = len(seen) - len(PSEUDO_WORDS)
    end = start + 1
    predicted = seen.astype(float)
    predicted[start] = 0
    total = predicted.sum()
    share = min(max(np.count_nonzero(predicted == 1) / total, _LEAST_LIST_SHARE), 0.5) if total else 1.0
    probabilities = np.zeros(len(seen))
    if listed.any():
        probabilities += share * listed / listed.sum()
    if total:
        probabilities += (1 - share if listed.any() else 1) * predicted / total
    known = probabilities > 0
    scores = np.log(probabilities, out=np.zeros(len(seen)), where=known)
    scores[~known] = scores.min() - _UNKNOWN_PENALTY
    if not total:
        scores[end] = 0
    model = [Ngrams(np.arange(len(seen))[:, None], scores, np.zeros(len(seen)))]
    history_totals = seen
    for ids, counts in higher:
        lower = model[-1]
        history, suffix = rows_of(lower.ids, ids[:, :-1]), rows_of(lower.ids, ids[:, 1:])
        kept = (counts - _DISCOUNT) / history_totals[history]
        left = 1 - np.bincount(history, kept, len(lower.ids))
        lower.backoffs[:] = np.log(left)
        model.append(
            Ngrams(ids, np.log(kept + left[history] * np.exp(lower.scores[suffix])), np.zeros(len(ids)))
        )
        history_totals = counts
    return model


def rows_of(table: NDArray, wanted: NDArray) -> NDArray:
    """Where unigrams or bigrams stand in a sorted table of them."""
    if table.shape[1] == 1:
        return wanted[:, 0]
    return np.searchsorted(table[:, 0] << 31 | table[:, 1], wanted[:, 0] << 31 | wanted[:, 1])


def from_arpa(entries: Mapping[tuple[int, ...], tuple[float, float]], size: int, order: int) -> list[Ngrams]:
    """`entries` has base-10 logarithms by ids. A word that the model lacks scores as <unk> does."""
    start, end, unknown = range(size - len(PSEUDO_WORDS), size - 1)
    by_length: list[dict[tuple[int, ...], tuple[float, float]]] = [{} for _ in range(order)]
    for ids, values in entries.items():
        if len(ids) <= order:
            by_length[len(ids) - 1][ids] = values
    unigrams = by_length[0]
    rarest = min((score for (word,), (score, _) in unigrams.items() if word != start), default=0.0)
    unigrams.setdefault((end,), (0.0, 0.0))
    absent = unigrams.setdefault((unknown,), (rarest - 1, 0.0))[0], 0.0
    by_length[0] = unigrams = {(word,): unigrams.get((word,), absent) for word in range(size)}
    for first, second, _ in by_length[2] if order == 3 else ():  # pruning may have dropped a history
        by_length[1].setdefault((first, second), (unigrams[first,][1] + unigrams[second,][0], 0.0))
    model = []
    for length, table in enumerate(by_length, 1):
        keys = sorted(table)
        logs = np.array([table[key] for key in keys], float).reshape(-1, 2) * math.log(10)
        model.append(Ngrams(np.array(keys, np.int64).reshape(-1, length), logs[:, 0], logs[:, 1]))
    return model


def add_language_model(model: list[Ngrams], sections: Sections) -> None:
    sections["unigrams"] = table = np.zeros(len(model[0].ids), records.UNIGRAM)
    slots = np.arange(len(table))
    for name, ngrams, lower in zip(("unigrams", "bigrams", "trigrams"), model, [None, *model], strict=False):
        if lower is not None:
            keys = (slots[rows_of(lower.ids, ngrams.ids[:, :-1])] + 1) << 32 | ngrams.ids[:, -1]
            table, slots = records.hash_table(name, keys, records.NGRAM, sections)
            table["key"][slots] = keys
        table["score"][slots] = fixed_point(ngrams.scores)
        table["backoff"][slots] = fixed_point(ngrams.backoffs)


def fixed_point(logarithms: NDArray) -> NDArray:
    return np.rint(np.clip(logarithms, _FLOOR, -_FLOOR) * NAT).astype("<i4")

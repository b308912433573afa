"""Learns corrections: gaps that are turned for some words, or for those words between two characters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.records import CORRECTION
from fastseg.inner import Inner
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons import _layer_learner
from fastseg.training.lexicons.layers import batches

_SITE = np.dtype(  # as in engine/gaps/_corrections.pxd
    [("words", "u8"), ("context", "u8"), ("gap", "i8"), ("pair", "u4"), ("sides", "u1", 2), ("is_cut", "?")],
    align=True,
)
_ENOUGH = 3  # corrections of common words, for them to hold anywhere


class Corrections:
    """`base` cuts with no layer and no corrections, since they go by its tokens."""

    def __init__(self, base: Segmenter, stored: NDArray) -> None:
        self._base = base
        self._by_key = {key: (key, pair, is_cut) for key, pair, is_cut in stored.tolist()}

    def table(self) -> NDArray:
        return np.array(sorted(self._by_key.values()), CORRECTION)

    def learn_words(
        self, sentences: Sequence[Sequence[str]], current: Segmenter, is_rare: Callable[[str, str], bool]
    ) -> None:
        """Let a correction hold for the same words anywhere, unless they are common and it stands alone.

        `is_rare` takes the two tokens beside a cut, or the token around a gap and an empty string.
        """
        counts, pairs = Counter[int](), {}
        for text, site in self._mistakes(sentences, current):
            key, gap, (before, after) = int(site["words"]), int(site["gap"]), site["sides"].tolist()
            middle = gap if site["is_cut"] else gap + after
            counts[key] += 1
            if counts[key] >= _ENOUGH or is_rare(text[gap - before : middle], text[middle : gap + after]):
                pairs[key] = int(site["pair"])
        for key, (joins, cuts) in self._votes(sentences, "words", pairs).items():
            if not (joins and cuts):
                self._by_key[key] = key, pairs[key], cuts > 0

    def learn_contexts(self, sentences: Sequence[Sequence[str]], current: Segmenter) -> None:
        """Turn each gap that is still wrong, in its very context alone. Where they disagree, most win."""
        pairs = {int(site["context"]): int(site["pair"]) for _, site in self._mistakes(sentences, current)}
        for key, (joins, cuts) in self._votes(sentences, "context", pairs).items():
            if joins != cuts:
                self._by_key[key] = key, pairs[key], cuts > joins

    def _sites(self, text: str) -> NDArray:
        return np.frombuffer(_layer_learner.sites(self._base, text), _SITE)

    def _mistakes(
        self, sentences: Sequence[Sequence[str]], current: Segmenter
    ) -> Iterator[tuple[str, NDArray]]:
        for text, is_wrong in batches(sentences):
            is_wrong[np.frombuffer(Inner(current).token_ends(text), np.int64)] ^= True
            sites = self._sites(text)
            yield from ((text, site) for site in sites[is_wrong[sites["gap"]]])

    def _votes(
        self, sentences: Sequence[Sequence[str]], field: str, keys: dict[int, int]
    ) -> dict[int, list[int]]:
        """How often the sentences join, and how often they cut, the gaps that have each key."""
        votes, wanted = {key: [0, 0] for key in keys}, np.array(sorted(keys), np.uint64)
        for text, is_cut in batches(sentences) if keys else ():
            sites = self._sites(text)
            sites = sites[wanted.take(np.searchsorted(wanted, sites[field]), mode="clip") == sites[field]]
            for key, cut in zip(sites[field].tolist(), is_cut[sites["gap"]].tolist(), strict=True):
                votes[key][cut] += 1
        return votes

"""Find every listed word in a long text, and the best path through scored spans, with whole-array steps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

LONGEST = 10
BASE = np.uint64(0x9E3779B97F4A7C15)


def code_points(text: str) -> NDArray:
    return np.frombuffer(text.encode("utf-32-le"), np.uint32)


def text_of(codes: NDArray) -> str:
    return codes.tobytes().decode("utf-32-le")


def whole_lines(codes: NDArray, chosen: NDArray) -> NDArray:
    """For each character, whether its line has a chosen one. `chosen` is flags or places."""
    is_break = codes == ord("\n")
    lines = np.cumsum(is_break) - is_break
    return np.isin(lines, lines[chosen])


class WordFinder:
    """Words are told apart by a 64-bit hash. The id of a word is its place in the list, from 1."""

    def __init__(self, words: Sequence[str]) -> None:
        lengths = np.fromiter(map(len, words), np.int64, len(words))
        codes, starts = code_points("".join(words)), np.cumsum(lengths) - lengths
        numbers = np.flatnonzero(lengths <= LONGEST)
        hashes, self.levels = np.zeros(len(numbers), np.uint64), []
        for length in range(1, LONGEST + 1):
            kept = lengths[numbers] >= length
            numbers = numbers[kept]
            hashes = (hashes[kept] + codes[starts[numbers] + length - 1]) * BASE
            prefixes, places = np.unique(hashes, return_inverse=True)
            ids, whole = np.zeros(len(prefixes), np.int32), lengths[numbers] == length
            ids[places[whole]] = numbers[whole] + 1
            if len(prefixes):
                self.levels.append((prefixes, ids))

    def find(self, text: str) -> NDArray:
        """The id of the word of each length (a row, from 1) that starts at each position, or 0."""
        codes, found = code_points(text + "\0"), np.zeros((LONGEST, len(text)), np.int32)
        starts, hashes = np.arange(len(text)), np.zeros(len(text), np.uint64)
        for row, (prefixes, ids) in enumerate(self.levels):
            hashes = (hashes + codes[starts + row]) * BASE
            order = np.argsort(hashes)  # sorted look-ups stay in the cache
            starts, hashes = starts[order], hashes[order]
            places = np.searchsorted(prefixes, hashes).clip(max=len(prefixes) - 1)
            alive = prefixes[places] == hashes
            starts, hashes = starts[alive], hashes[alive]
            found[row, starts] = ids[places[alive]]
        return found


def best_starts(scores: NDArray, fixed: NDArray) -> NDArray:
    """Where the words of the best path start. `scores` goes by length and start; `fixed` ones must start."""
    size = scores.shape[1]
    firsts = np.flatnonzero(fixed)
    lengths = np.diff(firsts, append=size)
    order = np.argsort(-lengths, kind="stable")
    firsts, lengths = firsts[order], lengths[order]
    # All runs between fixed starts take a step at once. The tables go by a word's last character.
    totals, choices = np.zeros(size, np.float32), np.ones(size, np.int8)
    for step in range(lengths[0]):
        lasts = firsts[: np.searchsorted(-lengths, -step)] + step
        best, choice = np.full(len(lasts), -np.inf, np.float32), np.ones(len(lasts), np.int8)
        for row in range(min(step + 1, len(scores))):
            total = scores[row][lasts - row] + (totals[lasts - row - 1] if row < step else 0)
            choice[total > best] = row + 1
            np.maximum(best, total, out=best)
        totals[lasts], choices[lasts] = best, choice
    starts, ends = np.zeros(size, bool), firsts + lengths
    while len(ends):
        ends = ends - choices[ends - 1]
        starts[ends] = True
        ends = ends[~fixed[ends]]
    return starts


def words_of(text: str, starts: NDArray) -> list[str]:
    """The words of a text, whitespace aside."""
    return spaced(text, starts).split()


def spaced(text: str, starts: NDArray) -> str:
    """The text with a space before each start."""
    places = np.arange(len(text)) + np.cumsum(starts)
    codes = np.full(places[-1] + 1, ord(" "), np.uint32)
    codes[places] = code_points(text)
    return text_of(codes)


def word_lengths(starts: NDArray) -> NDArray:
    """The length of the word that starts at each position, or 0."""
    places, lengths = np.flatnonzero(starts), np.zeros(len(starts), np.int32)
    lengths[places] = np.diff(places, append=len(starts))
    return lengths


def is_han(codes: NDArray) -> NDArray:
    return (
        ((codes >= 0x3400) & (codes <= 0x9FFF)) | ((codes >= 0x20000) & (codes < 0x40000)) | (codes == 0x3007)
    )

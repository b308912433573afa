"""The text of the scoring sets, which the recipe reads only to keep it out of training."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.labels.spans import BASE, code_points, is_han, whole_lines

# timing/mixed.txt is not here: it is only timed, and its lines were set aside from the training text.
SCORING_SETS = (
    "gold/*.txt gsd/*.conllu everyday/*.tsv timing/web.txt entities/*.txt retrieval/*/*.tsv analysis/*"
)
SHARED_RUN = 15  # Han characters, whatever stands between them


def _fingerprints(codes: NDArray) -> tuple[NDArray, NDArray]:
    """The hash and the place of each run of Han characters. A line too short for one is a run."""
    han = is_han(codes)
    codes, lines = codes[han].astype(np.uint64), np.cumsum(codes == ord("\n"))[han]
    hashes, padded = np.zeros(len(codes), np.uint64), np.pad(codes, (0, SHARED_RUN))
    room = np.cumsum(np.bincount(lines))[lines] - np.arange(len(codes))
    for offset in range(SHARED_RUN):
        hashes = (hashes + padded[offset : offset + len(codes)] * (offset < room)) * BASE
    counted = (room >= SHARED_RUN) | (np.diff(lines, prepend=-1) > 0)
    return hashes[counted], np.flatnonzero(han)[counted]


class ScoredText:
    def __init__(self, data: Path) -> None:
        paths = [path for pattern in SCORING_SETS.split() for path in data.glob(pattern)]
        text = "\n".join(path.read_text(encoding="utf-8").replace("\t", "\n") for path in paths)
        self._hashes = np.sort(np.append(_fingerprints(code_points(text))[0], ~np.uint64(0)))

    def holds(self, text: str) -> NDArray:
        """For each character, whether its line shares a long run with a scoring set, or is a line of one."""
        codes = code_points(text)
        hashes, places = _fingerprints(codes)
        order = np.argsort(hashes)  # sorted look-ups stay in the cache
        is_shared = self._hashes[np.searchsorted(self._hashes, hashes[order])] == hashes[order]
        return whole_lines(codes, places[order[is_shared]])

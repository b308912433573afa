"""The best n cuts of a whole text, from those of its pieces."""

from __future__ import annotations

import heapq
import itertools
import operator

from fastseg.engine.calls import _inspection as inspection
from fastseg.engine.run._engine import Engine
from fastseg.errors import SettingError
from fastseg.limits import MAX_NBEST_LENGTH, MAX_NBEST_WORK, MAX_PATHS

Path = tuple[float, tuple[int, ...]]  # score, token ends


def checked_count(text: str, count: int) -> int:
    count = operator.index(count)
    if not 1 <= count <= MAX_PATHS:
        raise SettingError(f"n must be from 1 to {MAX_PATHS:,}, not {count}")
    if len(text) > MAX_NBEST_LENGTH or count * len(text) > MAX_NBEST_WORK:
        raise SettingError(
            f"nbest takes up to {MAX_NBEST_LENGTH:,} characters, and n times the length up to "
            f"{MAX_NBEST_WORK:,}: cut the text into sentences first"
        )
    return count


def best_cuts(engine: Engine, text: str, count: int) -> list[tuple[list[str], float]]:
    asked = count = checked_count(text, count)
    while True:  # merging tokens after the search can make two paths one, so more may be needed
        paths: list[Path] = [(0.0, ())]
        for piece in inspection.paths_by_piece(engine, text, asked):
            paths = _best_joins(paths, piece, asked)
        distinct: dict[tuple[int, ...], float] = {}
        for score, ends in paths:
            distinct.setdefault(ends, score)
        if len(distinct) >= count or len(paths) < asked or asked * len(text) > MAX_NBEST_WORK:
            break
        asked *= 2
    return [
        ([text[start:end] for start, end in itertools.pairwise((0, *ends))], score)
        for ends, score in itertools.islice(distinct.items(), count)
    ]


def _best_joins(heads: list[Path], tails: list[Path], count: int) -> list[Path]:
    """Both lists are best first, so a pair of ranks whose product passes `count` cannot be among the best."""
    pairs = ((head, tail) for rank, head in enumerate(heads, 1) for tail in tails[: count // rank])
    best = heapq.nlargest(count, pairs, key=lambda pair: pair[0][0] + pair[1][0])
    return [(head[0] + tail[0], head[1] + tail[1]) for head, tail in best]

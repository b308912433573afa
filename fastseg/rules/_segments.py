"""The ambiguous segments of a cut, each with its other cuts."""

from __future__ import annotations

from collections.abc import Iterator

from fastseg.rules._arcs import GUESSES, Arc, Clause
from fastseg.rules._lattice import CONTEXT
from fastseg.rules._search import FORBIDDEN, Path, Search


def ambiguous_segments(clause: Clause, path: list[Arc], settled: list[Arc]) -> Iterator[Clause]:
    """The maximal stretches in which known words overlap, widened to whole tokens of `path`.

    The tokens between segments are appended to `settled`, which starts as the clause's left context. The
    caller appends the cut that it takes for each segment, so that the next one has it as context.
    """
    by_start: dict[int, list[Arc]] = {}
    for arc in clause.arcs:
        by_start.setdefault(arc.start, []).append(arc)
    following = path + clause.right
    first = reach = 0
    arcs: list[Arc] = []
    words: dict[tuple[int, int], None] = {}
    overlapping = False
    for last, token in enumerate(path, 1):
        for position in range(token.start, token.end):
            for arc in by_start.get(position, ()):
                arcs.append(arc)
                if arc.kind not in GUESSES and arc.end - arc.start > 1 and (arc.start, arc.end) not in words:
                    words[arc.start, arc.end] = None
                    overlapping |= arc.start < reach
                    reach = max(reach, arc.end)
        if reach <= token.end:
            if overlapping:
                within = [arc for arc in arcs if arc.end <= token.end]
                yield Clause(settled[-CONTEXT:], path[first:last], following[last : last + CONTEXT], within)
            else:
                settled += path[first:last]
            first, arcs, words, overlapping = last, [], {}, False


def rivals(search: Search, clause: Clause, count: int) -> list[Path]:
    """The best other cuts that are not forbidden, each with its score less that of the clause's own cut."""
    left, plain, right, arcs = clause
    own = search.best(left, plain, right)[0].score
    cuts = {tuple(arc.end for arc in plain): Path(0.0, plain)}
    spare = 2 if any(arc.merged for arc in arcs) else 1  # two paths may merge into one cut
    for score, path in search.best(left, arcs, right, spare * (count + 1)):
        if score - own > FORBIDDEN / 2:
            cuts.setdefault(tuple(arc.end for arc in path), Path(score - own, path))
    return list(cuts.values())[1 : count + 1]

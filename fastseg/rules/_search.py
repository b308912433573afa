"""Viterbi search with rules: exact, for the best path or the best few.

A state is the language model's history, the rules that accept the last edge as their left neighbour, and the
rules that matched the last edge and wait for their right one. With few rules in play, most states coincide.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from fastseg.rules._arcs import Arc

if TYPE_CHECKING:
    from fastseg.engine.calls.lattices import LatticeSource

State = tuple[Any, Any, int, int]  # two states of the language model, then two sets of rules
Node = tuple[float, int, int, Any, Any]  # score, last edge's length, hash of the cut, last edge, parent
FORBIDDEN = -float(1 << 24)  # finite, so that a text with no other cut still has one
_RANK = itemgetter(0, 1)  # between equal scores the longer last word wins, as in the kernels


class Effects(NamedTuple):
    """What the search needs of the rules. A set of rules has a bit for each."""

    amounts: Sequence[float] = ()
    need_previous: int = 0
    need_next: int = 0
    adding: int = 0  # an added edge exists only where its rule applies


class Path(NamedTuple):
    score: float
    arcs: list[Arc]


def members(rules: int) -> Iterator[int]:
    while rules:
        lowest = rules & -rules
        yield lowest.bit_length() - 1
        rules ^= lowest


class Search:
    def __init__(self, source: LatticeSource, effects: Effects = Effects()) -> None:  # noqa: B008 - a tuple
        self._effects = effects
        self._order = source.order
        self._transition = source.transition

    def best(self, left: list[Arc], arcs: list[Arc], right: list[Arc], count: int = 1) -> list[Path]:
        """Up to `count` different cuts, best first. The scores take in the settled edges on each side."""
        start = None, None, self._effects.adding, 0  # if the first edge was added, it had its left neighbour
        nodes: dict[State, list[Node]] = {start: [(0.0, 0, 0, None, None)]}
        for arc in left:
            nodes = self._extend(nodes, arc, {}, count)
        reached = {left[-1].end: nodes}
        position = -1
        for arc in sorted(arcs, key=attrgetter("start")):
            if arc.start != position:
                position = arc.start
                nodes = reached.pop(position, {})
            self._extend(nodes, arc, reached.setdefault(arc.end, {}), count)
        nodes = reached.get(right[0].start, {})
        for arc in right:
            nodes = self._extend(nodes, arc, {}, count)
        ends = _fittest([node for group in nodes.values() for node in group], count)
        return [Path(node[0], _trace(node)[len(left) : -len(right)]) for node in ends]

    def applying(self, path: list[Arc]) -> list[int]:
        """For each edge of a path, the set of rules that apply to it."""
        _, need_previous, need_next, _ = self._effects
        previous, following = [0, *(arc.as_previous for arc in path)], [*(arc.as_next for arc in path), 0]
        return [
            arc.targets & (previous[index] | ~need_previous) & (following[index + 1] | ~need_next)
            for index, arc in enumerate(path)
        ]

    def transitions(self, path: list[Arc]) -> list[float]:
        """For each edge of a path, what the language model adds to its own score."""
        earlier = previous = None
        scores = []
        for arc in path:
            score, earlier, previous = (
                self._follow(earlier, previous, arc) if self._order else (0.0, None, None)
            )
            scores.append(score)
        return scores

    def _follow(self, earlier: Any, previous: Any, arc: Arc) -> tuple[float, Any, Any]:
        score = 0.0
        for state in arc.states:
            score += self._transition(earlier, previous, state)
            earlier, previous = previous if self._order == 3 else None, state
        return score, earlier, previous

    def _extend(
        self, nodes: dict[State, list[Node]], arc: Arc, into: dict[State, list[Node]], count: int
    ) -> dict[State, list[Node]]:
        length = arc.end - arc.start
        for (earlier, previous, accepted, waiting), group in nodes.items():
            gain = arc.score
            if self._order:
                score, earlier, previous = self._follow(earlier, previous, arc)
                gain += score
            if arc.targets or waiting:
                amounts, need_previous, need_next, adding = self._effects
                matched = arc.targets & (accepted | ~need_previous)
                if adding & (arc.targets & ~matched | waiting & ~arc.as_next):
                    continue
                for rule in members(waiting & arc.as_next):
                    gain += amounts[rule]
                for rule in members(matched & ~need_next):
                    gain += amounts[rule]
                waiting = matched & need_next
            state = earlier, previous, arc.as_previous, waiting
            rivals = into.get(state)
            if count > 1:
                # Merged characters are the same path as the two apart, which the method never gives.
                ends = (arc.start + 1, arc.end) if arc.merged else (arc.end,)
                longer = [(node[0] + gain, length, _hashed(node[2], ends), arc, node) for node in group]
                into[state] = _fittest((rivals or []) + longer, count)
            else:
                score = group[0][0] + gain
                if not rivals or score > rivals[0][0] or (score == rivals[0][0] and length > rivals[0][1]):
                    into[state] = [(score, length, 0, arc, group[0])]
        return into


def _hashed(cut: int, ends: tuple[int, ...]) -> int:
    for end in ends:
        cut = hash((cut, end))
    return cut


def _fittest(nodes: list[Node], count: int) -> list[Node]:
    """The best node of each cut, for the `count` best cuts."""
    by_cut: dict[int, Node] = {}
    for node in sorted(nodes, key=_RANK, reverse=True):
        by_cut.setdefault(node[2], node)
    return list(by_cut.values())[:count]


def _trace(node: Node) -> list[Arc]:
    arcs = []
    while node[3] is not None:
        arcs.append(node[3])
        node = node[4]
    return arcs[::-1]

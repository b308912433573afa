"""Finds the edges that one rule matches, and makes those that it adds."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from fastseg.limits import MAX_WORD_LENGTH
from fastseg.rules._arcs import ADDED, Arc, joined
from fastseg.rules._lattice import Clause
from fastseg.rules._syntax import Rule
from fastseg.rules._where import Where


class Matcher:
    """A rule, with its texts folded as one lexicon folds them."""

    def __init__(self, rule: Rule, number: int, phase: int, fold: Callable[[str], str]) -> None:
        self.rule, self.bit, self.phase, self._fold = rule, 1 << number, phase, fold
        self._parts = [(where, where._test(fold)) for where in rule.parts]
        self._context = {relation: where._test(fold) for relation, where in rule.context.items()}
        self.is_absolute = rule.action == "forbid" and not rule.context.keys() & {"after", "before"}
        self._texts = {relation: where._folded_texts(fold) for relation, where in rule.context.items()}
        texts = [where._folded_texts(fold) for where in rule.parts] + list(self._texts.values())
        # The rule can apply only where one of these stands; with none, anywhere.
        self.cues = set(max(texts, key=lambda values: min(map(len, values), default=0)))

    def mark_targets(self, arcs: list[Arc], others: list[Arc]) -> None:
        """`others` is the lattice in which `inside` and `across` look."""
        _, test = self._parts[0]
        folded = arcs[0].lattice.folded
        # A look at the text spares most edges the tests, of which the tag's is dear.
        if preceding := self._texts.get("after"):
            arcs = [arc for arc in arcs if folded.endswith(preceding, 0, arc.start)]
        if following := self._texts.get("before"):
            arcs = [arc for arc in arcs if folded.startswith(following, arc.end)]
        for arc in self._placed(list(filter(test, arcs)), others):
            arc.targets |= self.bit

    def mark_neighbours(self, arcs: list[Arc]) -> None:
        for arc in self._as_neighbour("after", arcs):
            arc.as_previous |= self.bit
        for arc in self._as_neighbour("before", arcs):
            arc.as_next |= self.bit

    def additions(self, clause: Clause, others: list[Arc]) -> list[Arc]:
        """The edges that the rule adds, given the edges `others` to build from."""
        first, *rest = (_reach(clause, others, *part, self._fold) for part in self._parts)
        by_start: dict[int, list[Arc]] = defaultdict(list)
        for arc in clause.arcs if first else ():
            if arc.kind != ADDED:
                by_start[arc.start].append(arc)
        added: list[Arc] = []
        for start, ends in first.items():
            for reach in rest:
                ends = {far for end in ends for far in reach.get(end, ()) if far - start <= MAX_WORD_LENGTH}
            added += _over_best_cuts(by_start, start, ends)
        for arc in added:
            arc.targets, arc.given_tag = self.bit, self.rule.tag or ""
        return self._placed(added, others)

    def _as_neighbour(self, relation: str, arcs: list[Arc]) -> Iterable[Arc]:
        if texts := self._texts.get(relation):
            arcs = [arc for arc in arcs if arc.folded in texts]
        return filter(self._context[relation], arcs) if relation in self._context else ()

    def _placed(self, arcs: list[Arc], others: list[Arc]) -> list[Arc]:
        for relation, holds in ("inside", _is_inside), ("across", _is_across):
            if arcs and relation in self._context:
                covering: dict[int, list[Arc]] = defaultdict(list)
                for other in filter(self._context[relation], others):
                    for position in range(other.start, other.end):
                        covering[position].append(other)
                arcs = [
                    arc
                    for arc in arcs
                    if any(holds(arc, other) for other in covering[arc.start] + covering[arc.end - 1])
                ]
        return arcs


def _is_inside(arc: Arc, other: Arc) -> bool:
    return other.start <= arc.start and arc.end <= other.end and arc.end - arc.start < other.end - other.start


def _is_across(arc: Arc, other: Arc) -> bool:
    return other.start < arc.start < other.end < arc.end or arc.start < other.start < arc.end < other.end


def _reach(
    clause: Clause, others: list[Arc], where: Where, test: Callable[[Arc], bool], fold: Callable[[str], str]
) -> dict[int, set[int]]:
    """Where a part may end, by where it starts. A text or a regex also matches where no edge is yet."""
    lattice, start, end = clause.plain[0].lattice, clause.plain[0].start, clause.plain[-1].end
    spans = []
    for text in where._folded_texts(fold):
        position = start - 1
        while (position := lattice.folded.find(text, position + 1, end)) >= 0:
            spans.append((position, position + len(text)))
    for regex in where._values("regex"):
        matches = re.finditer(regex, lattice.text[start:end])
        spans += ((start + match.start(), start + match.end()) for match in matches if match[0])
    reach = defaultdict(set)
    known = {(arc.start, arc.end) for arc in others} if spans else set()
    for arc in filter(test, others + [Arc(lattice, *span, 0.0, "other") for span in set(spans) - known]):
        if arc.end - arc.start <= MAX_WORD_LENGTH:
            reach[arc.start].add(arc.end)
    return reach


def _over_best_cuts(by_start: dict[int, list[Arc]], start: int, ends: set[int]) -> Iterator[Arc]:
    """An edge from `start` to each end, made of the best row of edges there.

    No row ends inside an atom or holds a forced word, so an added edge breaks neither.
    """
    rows: dict[int, tuple[float, list[Arc]]] = {start: (0.0, [])}
    for position in range(start, max(ends, default=0)):
        if position in rows:
            score, row = rows[position]
            for arc in by_start[position]:
                is_forced = arc.kind == "user" and len(by_start[position]) == 1
                if not is_forced and (arc.end not in rows or score + arc.score > rows[arc.end][0]):
                    rows[arc.end] = score + arc.score, [*row, arc]
    return (joined(rows[end][1], ADDED) for end in sorted(ends) if end in rows)

"""Picks the rules that may apply to each clause of a text, runs their phases, and searches again."""

from __future__ import annotations

import math
from array import array
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from fastseg.rules._arcs import Arc, Clause
from fastseg.rules._cues import Cues, has_marks
from fastseg.rules._lattice import Lattice
from fastseg.rules._matching import Matcher, apply_rules, is_favoured
from fastseg.rules._search import FORBIDDEN, Path, Search
from fastseg.rules._segments import ambiguous_segments, rivals
from fastseg.rules._syntax import Rule

if TYPE_CHECKING:
    from fastseg.engine.calls.lattices import LatticeSource
    from fastseg.lexicon._tables import MappedTables

Scorer = Callable[[list[str], float], float]

MAX_CUTS = 32  # of one segment, for a scorer


class Plan:
    """Rules made ready for one lexicon. Threads may share it."""

    def __init__(self, phases: Sequence[Sequence[Rule]], scorer: Scorer | None, tables: MappedTables) -> None:
        self._rules = [(rule, phase) for phase, rules in enumerate(phases) for rule in rules]
        self._scorer, self._fold = scorer, tables.fold
        self._matchers: dict[int, Matcher] = {}  # each is made when a text first needs it
        self._always: list[int] = []
        by_cue: dict[str, list[int]] = {}
        for number, (rule, _) in enumerate(self._rules):
            # A rule can apply only where one of the texts of each edge stands. The longest are the rarest.
            named = [where._values("text") for where in (*rule.parts, *rule.context.values())]
            cues = max(named, key=lambda texts: min(map(len, texts), default=0))
            for cue in cues:
                by_cue.setdefault(tables.fold(cue), []).append(number)
            if not cues:
                self._always.append(number)
        self._cues = Cues(tables, by_cue)
        self.finder: Callable[[str], object] = bool if self._always or scorer else self._cues.find

    def best_ends(self, source: LatticeSource, text: str, granularity: int | None) -> array[int]:
        ends = array("q")
        lattice, search = Lattice(source, text, granularity, has_marks(text)), Search(source)
        for piece in lattice.pieces():
            done = piece.tokens.start
            for first, last, separating in piece.runs():
                if separating:
                    continue
                matchers = self._cued(lattice.text, *piece.surroundings(first, last))
                if matchers or self._scorer:
                    clause = piece.clause(first, last)
                    apply_rules(matchers, clause, source.order > 0)
                    if (path := self._choose(search, clause)) is not clause.plain:
                        ends.fromlist(piece.bounds[done + 1 : first + 1] + [arc.end for arc in path])
                        done = last
            ends.fromlist(piece.bounds[done + 1 : piece.tokens.stop + 1])
        return ends if lattice.places is None else _as_written(ends, [*lattice.places, len(text)])

    def best_cuts(
        self, source: LatticeSource, text: str, count: int, cut: list[str]
    ) -> list[tuple[list[str], float]]:
        """The Segmenter's own `cut`, and then its best rivals."""
        search, whole = Search(source), self.whole_text(source, text)
        score = search.best(whole.left, whole.plain, whole.right)[0].score
        paths = rivals(search, whole, count) if count > 1 else []
        others = [([arc.text for arc in path.arcs], score + path.score) for path in paths]
        return [(cut, score), *(other for other in others if other[0] != cut)][:count]

    def search(self, source: LatticeSource) -> Search:
        return Search(source)

    def whole_text(self, source: LatticeSource, text: str) -> Clause:
        """The text as one clause, whose cut is the one that the Segmenter takes."""
        lattice, search = Lattice(source, text), Search(source)
        whole = Clause([lattice.beginning()], [], [lattice.ending()], [])
        for matcher in self._cued(lattice.text, 0, len(text)):
            matcher.mark_neighbours(whole.left + whole.right)
        for piece in lattice.pieces():
            for first, last, separating in piece.runs():
                clause = piece.clause(first, last)
                matchers = self._cued(lattice.text, *piece.surroundings(first, last))
                apply_rules(matchers, clause, source.order > 0)
                whole.plain.extend(clause.plain if separating else self._choose(search, clause))
                whole.arcs.extend(clause.plain if separating else clause.arcs)
            if not self._rules:  # only rules stop at the end of a clause
                spans = {(arc.start, arc.end) for arc in whole.arcs}
                everything = piece.arcs(piece.tokens.start, piece.tokens.stop)
                whole.arcs.extend(arc for arc in everything if (arc.start, arc.end) not in spans)
        return whole

    def applied(self, search: Search, path: list[Arc]) -> list[tuple[tuple[str, float], ...]]:
        """For each edge of a path, each rule that applies with its amount: -inf for `forbid`."""
        return [
            tuple((str(each.rule), -math.inf if each.amount == FORBIDDEN else each.amount) for each in rules)
            for rules in search.applying(path)
        ]

    def _choose(self, search: Search, clause: Clause) -> list[Arc]:
        """The cut of a clause that the rules have been applied to."""
        path = _best_path(search, clause)
        return _rescored(search, clause, path, self._scorer) if self._scorer else path

    def _cued(self, text: str, start: int, end: int) -> list[Matcher]:
        """The rules that may apply in a part of a text, in order. The others cost nothing."""
        numbers = self._cues.within(text, start, end) + self._always
        if not numbers:
            return []
        made = self._matchers
        return [
            made.get(number) or made.setdefault(number, Matcher(*self._rules[number], self._fold))
            for number in sorted(set(numbers))
        ]


def _as_written(visible_ends: array[int], places: list[int]) -> array[int]:
    """A mark between two tokens is a token."""
    ends = array("q", range(1, places[0] + 1))
    for end in visible_ends:
        ends.extend(range(places[end - 1] + 1, places[end] + 1))
    return ends


def _best_path(search: Search, clause: Clause) -> list[Arc]:
    """The method's own cut stands unless a rule applies to it or favours another."""
    left, plain, right, arcs = clause
    if any(search.applying(left + plain + right)):
        (top,) = search.best(left, arcs, right)
        ties = top.arcs != plain and any(own.score >= top.score for own in search.best(left, plain, right))
        return plain if ties else top.arcs
    if is_favoured(left + arcs + right):
        best = search.best(left, arcs, right)[0].arcs
        if any(search.applying(left + best + right)):
            return best
    return plain


def _rescored(search: Search, clause: Clause, path: list[Arc], scorer: Scorer) -> list[Arc]:
    settled = list(clause.left)
    for segment in ambiguous_segments(clause, path, settled):
        # The cut so far goes first, since the first of equals wins.
        cuts = [Path(0.0, segment.plain), *rivals(search, segment, MAX_CUTS - 1)]
        settled += max(cuts, key=lambda cut: scorer([arc.text for arc in cut.arcs], cut.score)).arcs
    return settled[len(clause.left) :]

"""Picks the rules that may apply to each clause of a text, runs their phases, and searches again."""

from __future__ import annotations

import itertools
import math
from array import array
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING

from fastseg.rules._arcs import Arc
from fastseg.rules._lattice import Clause, Lattice
from fastseg.rules._matching import Matcher
from fastseg.rules._search import FORBIDDEN, Effects, Path, Search, members
from fastseg.rules._segments import ambiguous_segments, rivals
from fastseg.rules._syntax import Rule

if TYPE_CHECKING:
    from fastseg.engine.calls.lattices import LatticeSource

Scorer = Callable[[list[str], float], float]

MAX_CUTS = 32  # of one segment, for a scorer
_UNIT = 1 << 16  # amounts are rounded to the kernels' grid, on which sums are exact and ties are ties


class Plan:
    """Rules made ready for one lexicon. It never changes, so threads may share it."""

    def __init__(
        self, phases: Sequence[Sequence[Rule]], scorer: Scorer | None, fold: Callable[[str], str]
    ) -> None:
        placed = [(phase, rule) for phase, rules in enumerate(phases) for rule in rules]
        self.matchers = [Matcher(rule, number, phase, fold) for number, (phase, rule) in enumerate(placed)]
        self._scorer = scorer
        self._always = {matcher for matcher in self.matchers if not matcher.cues}
        self._by_cue: dict[str, list[Matcher]] = {}
        self._cue_lengths: dict[str, set[int]] = {}  # by first character
        for matcher in self.matchers:
            for cue in matcher.cues:
                self._by_cue.setdefault(cue, []).append(matcher)
                self._cue_lengths.setdefault(cue[0], set()).add(len(cue))
        self._favouring = sum(
            matcher.bit for matcher in self.matchers if matcher.rule.action in ("reward", "add")
        )
        self.effects = Effects(
            [_amount(rule) for _, rule in placed],
            need_previous=sum(matcher.bit for matcher in self.matchers if "after" in matcher.rule.context),
            need_next=sum(matcher.bit for matcher in self.matchers if "before" in matcher.rule.context),
            adding=sum(matcher.bit for matcher in self.matchers if matcher.rule.action == "add"),
        )

    def best_ends(self, source: LatticeSource, text: str) -> array[int]:
        ends = array("q")
        lattice = Lattice(source, text)
        if not self._scorer and not self.cued(lattice.folded):
            for plain, _ in source.pieces(text, with_edges=False):
                ends.extend(plain)
            return ends
        search = Search(source, self.effects)
        for piece in lattice.pieces():
            for tokens, separating in piece.runs():
                matchers = [] if separating else self.cued(piece.surroundings(tokens))
                if separating or not (matchers or self._scorer):
                    ends.extend(piece.bounds[tokens.start + 1 : tokens.stop + 1])
                    continue
                clause = piece.clause(tokens)
                apply_rules(matchers, clause)
                ends.extend(arc.end for arc in self.choose(search, clause))
        return ends

    def search(self, source: LatticeSource) -> Search:
        return Search(source, self.effects)

    def whole_text(self, source: LatticeSource, text: str) -> Clause:
        """The text as one clause, whose cut is the one that the Segmenter takes."""
        lattice, search = Lattice(source, text), self.search(source)
        whole = Clause([lattice.beginning()], [], [lattice.ending()], [])
        for matcher in self.matchers:
            matcher.mark_neighbours(whole.left + whole.right)
        for piece in lattice.pieces():
            for tokens, separating in piece.runs():
                clause = piece.clause(tokens)
                apply_rules(self.cued(piece.surroundings(tokens)), clause)
                whole.plain.extend(clause.plain if separating else self.choose(search, clause))
                whole.arcs.extend(clause.plain if separating else clause.arcs)
            if not self.matchers:  # only rules stop at the end of a clause
                spans = {(arc.start, arc.end) for arc in whole.arcs}
                everything = piece.arcs(piece.bounds[piece.tokens.start], piece.bounds[piece.tokens.stop])
                whole.arcs.extend(arc for arc in everything if (arc.start, arc.end) not in spans)
        return whole

    def applied(self, search: Search, path: list[Arc]) -> list[tuple[tuple[str, float], ...]]:
        """For each edge of a path, each rule that applies with its amount: -inf for `forbid`."""
        amounts = [-math.inf if amount == FORBIDDEN else amount for amount in self.effects.amounts]
        return [
            tuple((str(self.matchers[rule].rule), amounts[rule]) for rule in members(rules))
            for rules in search.applying(path)
        ]

    def choose(self, search: Search, clause: Clause) -> list[Arc]:
        """The cut of a clause that the rules have been applied to."""
        path = self._best_path(search, clause)
        return _rescored(search, clause, path, self._scorer) if self._scorer else path

    def _best_path(self, search: Search, clause: Clause) -> list[Arc]:
        """The method's own cut stands unless a rule applies to it or favours another."""
        left, plain, right, arcs = clause
        if any(search.applying(left + plain + right)):
            (top,) = search.best(left, arcs, right)
            ties = top.arcs != plain and any(
                own.score >= top.score for own in search.best(left, plain, right)
            )
            return plain if ties else top.arcs
        if any(arc.targets & self._favouring for arc in left + arcs + right):
            best = search.best(left, arcs, right)[0].arcs
            if any(search.applying(left + best + right)):
                return best
        return plain

    def cued(self, folded: str) -> list[Matcher]:
        """The rules that may apply in a text, in order. The others cost nothing, however many they are."""
        found = set(self._always)
        for character in self._cue_lengths.keys() & set(folded):
            position = -1
            while (position := folded.find(character, position + 1)) >= 0:
                for length in self._cue_lengths[character]:
                    found.update(self._by_cue.get(folded[position : position + length], ()))
        return sorted(found, key=attrgetter("bit"))


def apply_rules(matchers: Iterable[Matcher], clause: Clause) -> None:
    """Add edges to the clause, and mark each edge with the rules that concern it."""
    matchers, beside, absolute = list(matchers), clause.left + clause.right, 0
    for _, group in itertools.groupby(matchers, attrgetter("phase")):
        phase = list(group)
        inherited = [arc for arc in clause.arcs if not arc.targets & absolute]
        added = [
            arc
            for matcher in phase
            if matcher.rule.action == "add"
            for arc in matcher.additions(clause, inherited)
        ]
        clause.arcs.extend(added)
        for matcher in phase:
            if matcher.rule.action != "add":
                matcher.mark_targets(clause.arcs + beside, inherited + added)
                absolute |= matcher.bit * matcher.is_absolute
    for matcher in matchers:
        matcher.mark_neighbours(clause.arcs + beside)


def _rescored(search: Search, clause: Clause, path: list[Arc], scorer: Scorer) -> list[Arc]:
    settled = list(clause.left)
    for segment in ambiguous_segments(clause, path, settled):
        # The cut so far goes first, since the first of equals wins.
        cuts = [Path(0.0, segment.plain), *rivals(search, segment, MAX_CUTS - 1)]
        settled += max(cuts, key=lambda cut: scorer([arc.text for arc in cut.arcs], cut.score)).arcs
    return settled[len(clause.left) :]


def _amount(rule: Rule) -> float:
    if rule.action == "forbid":
        return FORBIDDEN
    return round(rule.amount * _UNIT) / _UNIT * (-1 if rule.action == "penalize" else 1)

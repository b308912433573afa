"""Reads the kernels' lattice a clause at a time, and makes objects only for the clauses asked for."""

from __future__ import annotations

import bisect
import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

from fastseg.rules._arcs import Arc, joined, separates
from fastseg.rules._search import Search
from fastseg.tokens import KINDS

if TYPE_CHECKING:
    from fastseg.engine.calls.lattices import LatticeSource

CONTEXT = 2  # tokens: as far as a trigram reaches
_FOLDED_AT_ONCE = 1 << 16


class Clause(NamedTuple):
    """A stretch of text whose cut is open, between tokens that are settled."""

    left: list[Arc]
    plain: list[Arc]  # the method's own cut
    right: list[Arc]
    arcs: list[Arc]


class Lattice:
    def __init__(self, source: LatticeSource, text: str) -> None:
        self.source, self.text = source, text
        fold, size = source.lexicon._tables.fold, _FOLDED_AT_ONCE
        self.folded = "".join([fold(text[start : start + size]) for start in range(0, len(text), size)])

    def pieces(self) -> Iterator[Piece]:
        """Holds three of the kernels' pieces at most, however long the text is."""
        none: list[tuple[list[int], list[Any]]] = [([], [])]
        found = itertools.chain(none, self.source.pieces(self.text), none)
        done = [0]
        for (before, current), (_, after) in itertools.pairwise(itertools.pairwise(found)):
            bounds = done + current[0] + after[0][:CONTEXT]
            tokens = range(len(done) - 1, len(done) - 1 + len(current[0]))
            yield Piece(self, bounds, tokens, before[1] + current[1] + after[1])
            done = (done + current[0])[-CONTEXT - 1 :]

    def beginning(self) -> Arc:
        """To a rule, each end of the text is a space."""
        return Arc(self, 0, 0, 0.0, "space")

    def ending(self) -> Arc:
        return Arc(self, len(self.text), len(self.text), 0.0, "space", (None,))


class Piece(NamedTuple):
    lattice: Lattice
    bounds: list[int]  # of the plain tokens: its own, and a few on each side
    tokens: range  # which are its own
    edges: list[Any]  # as the kernels give them

    def runs(self) -> Iterator[tuple[range, bool]]:
        """The tokens of each clause with False, and of what parts two clauses with True."""
        text, bounds = self.lattice.text, self.bounds
        first = self.tokens.start
        marks = [separates(text[bounds[token] : bounds[token + 1]]) for token in self.tokens]
        for is_mark, group in itertools.groupby(marks):
            last = first + len(list(group))
            yield range(first, last), is_mark
            first = last

    def surroundings(self, tokens: range) -> str:
        """The folded text of some tokens and their neighbours."""
        first, last = max(tokens.start - CONTEXT, 0), min(tokens.stop + CONTEXT, len(self.bounds) - 1)
        return self.lattice.folded[self.bounds[first] : self.bounds[last]]

    def arcs(self, start: int, end: int) -> list[Arc]:
        first, last = bisect.bisect(self.edges, (start,)), bisect.bisect(self.edges, (end,))
        return [
            Arc(self.lattice, edge[0], edge[1], edge[2], KINDS[edge[3]], edge[4:])
            for edge in self.edges[first:last]
            if edge[1] <= end
        ]

    def clause(self, tokens: range) -> Clause:
        lattice, count = self.lattice, len(self.bounds) - 1
        left = [self._token(token) for token in range(max(tokens.start - CONTEXT, 0), tokens.start)]
        right = [self._token(token) for token in range(tokens.stop, min(tokens.stop + CONTEXT, count))]
        if len(left) < CONTEXT:
            left.insert(0, lattice.beginning())
        if len(right) < CONTEXT:
            right.append(lattice.ending())
        arcs = self.arcs(self.bounds[tokens.start], self.bounds[tokens.stop])
        by_span = {(arc.start, arc.end): arc for arc in arcs}
        spans = itertools.pairwise(self.bounds[tokens.start : tokens.stop + 1])
        readings = [self._readings(start, end, by_span) for start, end in spans]
        plain = [arc for token in readings for arc in token]
        if len(plain) > len(tokens):  # only the scores tell a word from the same characters merged
            plain = Search(lattice.source).best(left, plain, right)[0].arcs
        arcs += (arc for arc in plain if arc is not by_span.get((arc.start, arc.end)))
        return Clause(left, plain, right, arcs)

    def _token(self, token: int) -> Arc:
        start, end = self.bounds[token], self.bounds[token + 1]
        return self._readings(start, end, {(arc.start, arc.end): arc for arc in self.arcs(start, end)})[0]

    def _readings(self, start: int, end: int, by_span: dict[tuple[int, int], Arc]) -> list[Arc]:
        """The edges that a plain token may have come from."""
        found = [by_span[start, end]] if (start, end) in by_span else []
        if end == start + 2 and self.lattice.source.merges:
            halves = [by_span[span] for span in ((start, start + 1), (start + 1, end)) if span in by_span]
            if len(halves) == 2:
                found.append(joined(halves, found[0].kind if found else "other"))
                found[-1].merged = True
        return found or [Arc(self.lattice, start, end, 0.0, "other")]  # a damaged model may list none

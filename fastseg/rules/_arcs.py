"""An edge of the lattice as a Python object."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fastseg.rules._lattice import Lattice

ADDED = "added"  # the kind of an edge that a rule made
GUESSES = ("other", "person", "place", "recurring")
_CLAUSE_ENDS = frozenset("。！？；，!?;,")
_TAGS = {"person": "nr", "place": "ns", "number": "m", "date": "t", "time": "t", "latin": "eng", "punct": "w"}


class Arc:
    """`states` are what the language model sees: its own, or those of the edges that it joins."""

    # Sets of rules, a bit for each: those that act on this edge, and those that want it as a neighbour.
    targets = as_previous = as_next = 0
    merged = False  # the method joins its two characters after the search
    given_tag: str | None = None

    def __init__(
        self, lattice: Lattice, start: int, end: int, score: float, kind: str, states: tuple[Any, ...] = ()
    ) -> None:
        self.lattice = lattice
        self.start = start
        self.end = end
        self.score = score
        self.kind = kind
        self.states = states
        self.folded = lattice.folded[start:end]

    @property
    def text(self) -> str:
        return self.lattice.text[self.start : self.end]

    @property
    def tag(self) -> str:
        """That of a known word standing alone. A mere guess has none, or every string would be a noun."""
        if self.given_tag is None:
            if self.kind in ("word", "user"):
                self.given_tag = self.lattice.source.tag_words([self.text])[0][1]
            else:
                self.given_tag = _TAGS.get(self.kind, "")
        return self.given_tag


def separates(token: str) -> bool:
    """Whether a token parts two clauses. Rules neither move it nor reach across it."""
    return token in _CLAUSE_ENDS or token.isspace()


def joined(parts: list[Arc], kind: str) -> Arc:
    """One edge that scores just as its adjacent parts do in a row."""
    states = tuple(state for part in parts for state in part.states)
    return Arc(
        parts[0].lattice, parts[0].start, parts[-1].end, sum(part.score for part in parts), kind, states
    )

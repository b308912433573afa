"""What an explanation holds."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Word:
    """An edge of the lattice. What depends on its neighbours is filled in only on a path."""

    text: str
    start: int
    end: int
    kind: str
    source: str  # where it came from, in words
    score: float  # its own
    context: float = 0.0  # what the language model adds after the words before it
    rules: tuple[tuple[str, float], ...] = ()  # each rule that applies, with its amount: -inf for `forbid`

    @property
    def total(self) -> float:
        return self.score + self.context + sum(amount for _, amount in self.rules)


@dataclass(frozen=True)
class Cut:
    """A path through the lattice."""

    words: tuple[Word, ...]
    score: float


@dataclass(frozen=True)
class Segment:
    """A stretch where known words overlap, with its cut and the best other one."""

    start: int
    end: int
    chosen: tuple[str, ...]
    rival: tuple[str, ...]  # empty if the rules forbid every other
    margin: float  # by how much the chosen cut leads


@dataclass(frozen=True)
class Gap:
    """The gap before the character at `position`, which is cut if its score is positive."""

    position: int
    score: float
    parts: tuple[
        tuple[str, str, float], ...
    ]  # source, the text that it stands for, and weight; heaviest first


@dataclass(frozen=True)
class Findings:
    text: str
    method: str
    tokens: list[str]  # the result, with nothing dropped
    best: Cut
    runner_up: Cut | None
    segments: tuple[Segment, ...]
    lattice: tuple[Word, ...]  # by start and then by end
    hidden: int  # unknown words left out of `lattice`
    gaps: tuple[Gap, ...] = ()  # where the model scores gaps; none lies inside a factoid or a forced word

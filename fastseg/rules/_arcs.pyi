from typing import NamedTuple

ADDED: str
GUESSES: tuple[str, ...]
CLAUSE_ENDS: str

class Effect:
    amount: float
    adds: bool
    needs_previous: bool
    needs_next: bool

class Arc:
    start: int
    end: int
    score: float
    kind: str
    merged: bool
    targets: tuple[Effect, ...]
    text: str
    folded: str
    tag: str

class Clause(NamedTuple):
    left: list[Arc]
    plain: list[Arc]
    right: list[Arc]
    arcs: list[Arc]

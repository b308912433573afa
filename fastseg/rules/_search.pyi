from typing import Any, NamedTuple

from fastseg.engine.calls.lattices import LatticeSource
from fastseg.rules._arcs import Arc

FORBIDDEN: float

class Path(NamedTuple):
    score: float
    arcs: list[Arc]

class Search:
    def __init__(self, source: LatticeSource) -> None: ...
    def best(self, left: list[Arc], arcs: list[Arc], right: list[Arc], count: int = 1) -> list[Path]: ...
    @staticmethod
    def applying(path: list[Arc]) -> list[tuple[Any, ...]]: ...
    def transitions(self, path: list[Arc]) -> list[float]: ...

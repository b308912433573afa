"""An engine's lattices and language model, for code that searches them itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fastseg.engine.calls import _inspection
from fastseg.engine.run._engine import Engine
from fastseg.lexicon.mapped import Lexicon


class LatticeSource(NamedTuple):
    engine: Engine
    lexicon: Lexicon
    order: int  # of the language model; 0 when the edges carry the whole score
    merges: bool  # whether single characters may be joined after the search
    tag_words: Callable[[list[str]], list[tuple[str, str]]]

    def pieces(self, text: str, with_edges: bool = True) -> Iterator[tuple[list[int], list[Any]]]:
        """For each piece, the method's own token ends, and (start, end, score, kind, state) for each edge."""
        return _inspection.lattices(self.engine, text, with_edges)

    def transition(self, earlier: Any, previous: Any, following: Any) -> float:
        """What the language model adds to an edge's own score after two others."""
        return _inspection.transition(self.engine, earlier, previous, following)

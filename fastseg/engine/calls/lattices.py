"""An engine's lattices and language model, for code that searches them itself."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from fastseg.engine.calls import _accounts, _inspection
from fastseg.engine.run._engine import Engine
from fastseg.lexicon.mapped import Lexicon
from fastseg.tokens import Edge, Token

_GAP_UNIT = 16  # as in _inspection.pyx, where an edge scores twice its gap less one


class LatticeSource(NamedTuple):
    engine: Engine
    lexicon: Lexicon
    order: int  # of the language model; 0 when the edges carry the whole score
    merges: bool  # whether single characters may be joined after the search
    tag_words: Callable[[list[str]], list[tuple[str, str]]]

    def edges(self, text: str, tokenize: Callable[[str], list[Token]]) -> list[Edge]:
        """Every possible token. One that `tokenize` joins or parts after the search is among them too."""
        edges = _inspection.edge_tuples(self.engine, text)
        if _inspection.holds_cut(self.engine, text):
            return edges
        spans, shortest = {edge[:2] for edge in edges}, {edge.end: edge for edge in edges}
        for word, start, end, kind in tokenize(text):
            if (start, end) not in spans:
                parts = [shortest[at].score for at in range(end, start, -1) if at in shortest]
                score = sum(
                    parts[:1] if "gaps.words" in self.lexicon._container and not self.order else parts
                )
                edges.append(Edge(start, end, word, float(score), kind))
        return sorted(edges)

    def without_marks(self, text: str) -> str:
        """A short text without its invisible marks, which change no cut."""
        return _accounts.without_marks(self.engine, text)

    def gap_accounts(self, text: str) -> Iterator[tuple[int, list[tuple[str, int, int, float]]]]:
        """Each free gap of a short text, with the (source, start, end, weight) that make an edge's score."""
        for gap, parts in _accounts.gap_accounts(self.engine, text):
            shape = sum(weight for source, _, _, weight in parts if source == "shape")
            others = [(*part[:3], 2 * part[3] / _GAP_UNIT) for part in parts if part[0] != "shape"]
            yield gap, [("shape", gap, gap, (2 * shape - 1) / _GAP_UNIT), *others]

    def transition(self, earlier: Any, previous: Any, following: Any) -> float:
        """What the language model adds to an edge's own score after two others."""
        return _inspection.transition(self.engine, earlier, previous, following)

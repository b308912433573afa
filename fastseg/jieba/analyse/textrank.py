"""jieba.analyse.textrank: keywords by TextRank (Mihalcea and Tarau, 2004)."""

from __future__ import annotations

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from fastseg.jieba import posseg
from fastseg.jieba.analyse.extractor import KeywordExtractor, Term, best
from fastseg.jieba.tokenizer import Text

_SWEEPS = 10


class UndirectWeightedGraph:
    d = 0.85  # PageRank's damping

    def __init__(self) -> None:
        self.graph: dict[Term, list[tuple[Term, Term, float]]] = defaultdict(list)

    def addEdge(self, start: Term, end: Term, weight: float) -> None:
        for here, there in ((start, end), (end, start)):
            self.graph[here].append((here, there, weight))

    def rank(self) -> dict[Term, float]:
        """Weighted PageRank. The order of the updates and the last scaling give jieba's weights."""
        graph = self.graph
        if not graph:
            return {}
        degrees = {term: sum(weight for _, _, weight in edges) for term, edges in graph.items()}
        ranks = dict.fromkeys(graph, 1 / len(graph))
        for term in sorted(graph) * _SWEEPS:
            inflow = sum(weight / degrees[other] * ranks[other] for _, other, weight in graph[term])
            ranks[term] = 1 - self.d + self.d * inflow
        floor, top = min(ranks.values()) / 10, max(ranks.values())
        return {term: (rank - floor) / (top - floor) for term, rank in ranks.items()}


class TextRank(KeywordExtractor):
    pos_filt = frozenset(("ns", "n", "vn", "v"))

    def __init__(self) -> None:
        super().__init__()
        self.tokenizer = self.postokenizer = posseg.dt
        self.span = 5  # two words are linked if they fit in a window of this many

    def pairfilter(self, wp: posseg.pair) -> bool:
        """Whether a tagged word may be a keyword. Subclasses override this."""
        return wp.flag in self.pos_filt and self._may_be_keyword(wp.word)

    def textrank(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words that are most central in the graph of words that stand near one another."""
        call = copy.copy(self)  # threads that share an extractor may ask for different tags
        call.pos_filt = frozenset(allowPOS)
        terms = [
            (pair if withFlag else pair.word) if call.pairfilter(pair) else None
            for pair in self.tokenizer.cut(sentence)
        ]
        links = Counter(
            (term, neighbour)
            for position, term in enumerate(terms)
            if term is not None
            for neighbour in filter(None, terms[position + 1 : position + self.span])
        )
        graph = UndirectWeightedGraph()
        for (term, neighbour), count in links.items():
            graph.addEdge(term, neighbour, count)
        return best(graph.rank(), topK, withWeight)

    extract_tags = textrank

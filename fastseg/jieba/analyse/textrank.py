"""jieba.analyse.textrank: keywords by TextRank (Mihalcea and Tarau, 2004)."""

from __future__ import annotations

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from fastseg.analysis._page_rank import ranks_of
from fastseg.jieba import posseg
from fastseg.jieba.analyse.extractor import KeywordExtractor, Term, best
from fastseg.jieba.tokenizer import Text


class UndirectWeightedGraph:
    d = 0.85  # PageRank's damping

    def __init__(self) -> None:
        self.graph: dict[Term, list[tuple[Term, Term, float]]] = defaultdict(list)

    def addEdge(self, start: Term, end: Term, weight: float) -> None:
        for here, there in ((start, end), (end, start)):
            self.graph[here].append((here, there, weight))

    def rank(self) -> dict[Term, float]:
        nodes = {term: number for number, term in enumerate(sorted(self.graph))}
        # `addEdge` lists a link under both of its ends, and a loop twice under its one.
        links = [
            (nodes[here], nodes[there], weight / 2 if here == there else weight)
            for edges in self.graph.values()
            for here, there, weight in edges
            if nodes[here] <= nodes[there]
        ]
        ranks = ranks_of(len(nodes), links, self.d)
        return {term: ranks[nodes[term]] for term in self.graph}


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

"""jieba.analyse: keywords by TF-IDF, and by TextRank (Mihalcea and Tarau, 2004)."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from fastseg import jieba
from fastseg.jieba import idf, posseg
from fastseg.jieba.files import Path, lines_of
from fastseg.jieba.tokenizer import Text

__all__ = [
    *("TFIDF", "TextRank", "default_tfidf", "default_textrank"),
    *("extract_tags", "tfidf", "textrank", "set_idf_path", "set_stop_words"),
]

_ENGLISH_FUNCTION_WORDS = (
    "all an and are as at be been but by can for from had has have he her his if in into is it its not of on "
    "one or our she so than that the their then there these they this to was we were which will with you"
)
_DAMPING = 0.85
_SWEEPS = 10
Term = Any  # a word, or with `withFlag` a pair


class KeywordExtractor:
    STOP_WORDS = frozenset(_ENGLISH_FUNCTION_WORDS.split())

    def __init__(self) -> None:
        self.stop_words = set(self.STOP_WORDS)

    def set_stop_words(self, stop_words_path: Path) -> None:
        """Add the words of a file, one a line, to those that are never keywords."""
        self.stop_words.update(line.strip().lower() for line in lines_of(stop_words_path))

    def _may_be_keyword(self, word: str) -> bool:
        return len(word.strip()) > 1 and word.lower() not in self.stop_words

    def _terms(self, pairs: Iterable[posseg.pair], tags: Iterable[str], with_tags: bool) -> list[Term | None]:
        """None stands for a word that cannot be a keyword."""
        allowed = set(tags)
        return [
            (pair if with_tags else pair.word)
            if pair.flag in allowed and self._may_be_keyword(pair.word)
            else None
            for pair in pairs
        ]


class TFIDF(KeywordExtractor):
    def __init__(self, idf_path: Path | None = None) -> None:
        super().__init__()
        self.tokenizer, self.postokenizer = jieba.dt, posseg.dt
        self._use(idf.read_weights(idf_path) if idf_path else idf.read_counts())

    def set_idf_path(self, idf_path: Path) -> None:
        """Weigh words by a file of `word weight` lines. A word that it lacks gets the median."""
        self._use(idf.read_weights(idf_path))

    def extract_tags(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words with the highest TF-IDF. `withFlag` gives pairs, if `allowPOS` names the tags to keep."""
        if allowPOS:
            counts = Counter(filter(None, self._terms(self.postokenizer.cut(sentence), allowPOS, withFlag)))
        else:
            counts = Counter(filter(self._may_be_keyword, self.tokenizer.cut(sentence)))
        total = counts.total()
        weights = {term: count * (self._rarity(term) / total) for term, count in counts.items()}
        return _best(weights, topK, withWeight)

    def _use(self, table: idf.Idf) -> None:
        self.idf_freq, self.median_idf, self._folded = dict(table.weights), table.unknown, table.folded

    def _rarity(self, term: Term) -> float:
        word = term if isinstance(term, str) else term.word
        if self._folded and word not in self.idf_freq:
            word = idf.folded(word)
        return self.idf_freq.get(word, self.median_idf)


class TextRank(KeywordExtractor):
    def __init__(self) -> None:
        super().__init__()
        self.tokenizer = self.postokenizer = posseg.dt
        self.span = 5  # two words are linked if they fit in a window of this many

    def textrank(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = ("ns", "n", "vn", "v"),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words that are most central in the graph of words that stand near one another."""
        terms = self._terms(self.tokenizer.cut(sentence), allowPOS, withFlag)
        links: dict[Term, Counter[Term]] = defaultdict(Counter)
        for position, term in enumerate(terms):
            if term is not None:
                for neighbour in filter(None, terms[position + 1 : position + self.span]):
                    links[term][neighbour] += 1
                    links[neighbour][term] += 1
        return _best(_centrality(links), topK, withWeight)

    extract_tags = textrank


def _centrality(links: Mapping[Term, Counter[Term]]) -> dict[Term, float]:
    """Weighted PageRank. The order of the updates and the last scaling give the weights that jieba gives."""
    if not links:
        return {}
    degrees = {term: neighbours.total() for term, neighbours in links.items()}
    ranks = dict.fromkeys(links, 1 / len(links))
    for term in sorted(links) * _SWEEPS:
        inflow = sum(count / degrees[other] * ranks[other] for other, count in links[term].items())
        ranks[term] = 1 - _DAMPING + _DAMPING * inflow
    floor, top = min(ranks.values()) / 10, max(ranks.values())
    return {term: (rank - floor) / (top - floor) for term, rank in ranks.items()}


def _best(weights: Mapping[Term, float], count: int | None, with_weights: bool) -> list[Any]:
    ranked = sorted(weights.items(), key=lambda item: -item[1])[: count or None]
    return ranked if with_weights else [term for term, _ in ranked]


default_tfidf, default_textrank = TFIDF(), TextRank()
extract_tags = tfidf = default_tfidf.extract_tags
textrank = default_textrank.textrank
set_idf_path = default_tfidf.set_idf_path


def set_stop_words(stop_words_path: Path) -> None:
    """Add stop words to both `extract_tags` and `textrank`."""
    for extractor in (default_tfidf, default_textrank):
        extractor.set_stop_words(stop_words_path)

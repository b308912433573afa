"""jieba.analyse.tfidf: keywords by TF-IDF."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from typing import Any

from fastseg import jieba
from fastseg.analysis import idf
from fastseg.errors import InputError
from fastseg.jieba import posseg
from fastseg.jieba.analyse.extractor import KeywordExtractor, Term, best
from fastseg.jieba.files import BadFile, Path, lines_of
from fastseg.jieba.tokenizer import Text

DEFAULT_IDF = idf.COUNTS_PATH
_get_abs_path = os.path.abspath  # libraries import it from here


def _read(path: Path) -> idf.Idf:
    if path == DEFAULT_IDF:
        return idf.read_counts()
    lines = lines_of(path)
    try:
        return idf.parse_weights(lines, os.fspath(path))
    except InputError as error:
        raise BadFile(str(error)) from None


class IDFLoader:
    """Reads a file of `word weight` lines, or `DEFAULT_IDF`."""

    def __init__(self, idf_path: Path | None = None) -> None:
        self.path: Path = ""
        self.idf_freq: dict[str, float] = {}
        self.median_idf = 0.0
        if idf_path:
            self.set_new_path(idf_path)

    def set_new_path(self, new_idf_path: Path) -> None:
        table = _read(new_idf_path)
        self.path, self.idf_freq, self.median_idf = new_idf_path, dict(table.weights), table.unknown
        self._folded = table.folded

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"path": os.path.basename(self.path)}  # a folder may hold a user's name

    def get_idf(self) -> tuple[dict[str, float], float]:
        """The weights, and that of a word which they lack."""
        return self.idf_freq, self.median_idf


class TFIDF(KeywordExtractor):
    def __init__(self, idf_path: Path | None = None) -> None:
        super().__init__()
        self.tokenizer, self.postokenizer = jieba.dt, posseg.dt
        self.set_idf_path(idf_path or DEFAULT_IDF)

    def set_idf_path(self, idf_path: Path) -> None:
        """Weigh words by a file of `word weight` lines. A word that it lacks gets the median."""
        self.idf_loader = loader = IDFLoader(idf_path)
        self.idf_freq, self.median_idf, self._folded = *loader.get_idf(), loader._folded

    def extract_tags(
        self,
        sentence: Text,
        topK: int | None = 20,
        withWeight: bool = False,
        allowPOS: Iterable[str] = (),
        withFlag: bool = False,
    ) -> list[Any]:
        """The words with the highest TF-IDF. `withFlag` gives pairs, if `allowPOS` names the tags to keep."""
        counts: Counter[Term]
        if allowPOS:
            allowed = set(allowPOS)
            counts = Counter(
                pair if withFlag else pair.word
                for pair in self.postokenizer.cut(sentence)
                if pair.flag in allowed and self._may_be_keyword(pair.word)
            )
        else:
            every = Counter(self.tokenizer.cut(sentence)).items()
            counts = Counter({word: count for word, count in every if self._may_be_keyword(word)})
        total = counts.total()
        weights = {term: count * (self._rarity(term) / total) for term, count in counts.items()}
        return best(weights, topK, withWeight)

    def _rarity(self, term: Term) -> float:
        word = term if isinstance(term, str) else term.word
        if self._folded and word not in self.idf_freq:
            word = idf.folded(word)
        return self.idf_freq.get(word, self.median_idf)

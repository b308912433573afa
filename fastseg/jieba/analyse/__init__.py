"""jieba.analyse: keywords by TF-IDF and by TextRank, and an analyzer for Whoosh."""

from __future__ import annotations

from typing import Any

from fastseg.jieba.analyse.textrank import TextRank
from fastseg.jieba.analyse.tfidf import TFIDF
from fastseg.jieba.files import Path

__all__ = [
    *("TFIDF", "TextRank", "default_tfidf", "default_textrank"),
    *("extract_tags", "tfidf", "textrank", "set_idf_path", "set_stop_words"),
]

default_tfidf, default_textrank = TFIDF(), TextRank()
# As in jieba, the functions `tfidf` and `textrank` hide the submodules of those names.
extract_tags = tfidf = default_tfidf.extract_tags
textrank = default_textrank.textrank
set_idf_path = default_tfidf.set_idf_path


def set_stop_words(stop_words_path: Path) -> None:
    """Add stop words to both `extract_tags` and `textrank`."""
    for extractor in (default_tfidf, default_textrank):
        extractor.set_stop_words(stop_words_path)


def __getattr__(name: str) -> Any:
    if name != "ChineseAnalyzer":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        from fastseg.jieba.analyse.analyzer import ChineseAnalyzer
    except ImportError as error:
        raise AttributeError("ChineseAnalyzer needs Whoosh: pip install whoosh") from error
    return ChineseAnalyzer

"""How well index terms rank, by bm25s and by SQLite's FTS5: python -m benchmarks.retrieval"""

from __future__ import annotations

import argparse
import logging
import math
import sqlite3
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import bm25s
import jieba

import fastseg
from benchmarks import datasets
from benchmarks.timing import print_header, print_row
from fastseg.integrations import sqlite
from fastseg.lexicon.folding import FOLDS, fold_table

SETS = ("qbqtc", "stard", "dureader", "cmrc", "drcd")
DEPTH = 10
Cut = Callable[[str], list[str]]


class Run(NamedTuple):
    ranked: list[list[int]]
    query_seconds: float = 0
    index_bytes: int = 0


Engine = Callable[[list[str], list[str]], Run]


def rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text(encoding="utf-8").split("\n") if line]


def folded_words(cut: Cut) -> Cut:
    """The peers get the same folding as `terms`, and lose their punctuation too."""
    table = fold_table(FOLDS)
    return lambda text: [word for word in cut(text.translate(table)) if any(map(str.isalnum, word))]


def by_bm25s(cut: Cut) -> Engine:
    def run(texts: list[str], queries: list[str]) -> Run:
        index = bm25s.BM25()
        index.index(list(map(cut, texts)), show_progress=False)
        return Run(index.retrieve(list(map(cut, queries)), k=DEPTH, show_progress=False).documents.tolist())

    return run


def by_fts5(tokenizer: str, stored: str, asked: str) -> Engine:
    """`stored` and `asked` are SQL for a text and a query. The index holds no copy of the texts."""

    def either(terms: list[str]) -> str:
        return " OR ".join('"' + term.replace('"', '""') + '"' for term in terms or [""])

    def run(texts: list[str], queries: list[str]) -> Run:
        db, words, table = sqlite3.connect(":memory:"), folded_words(jieba.lcut_for_search), fold_table(FOLDS)
        sqlite.register(db)
        db.create_function("fold", 1, lambda text: text.translate(table))
        db.create_function(
            "trigrams", 1, lambda text: either([text[i : i + 3] for i in range(len(text) - 2)])
        )
        db.create_function("jieba_terms", 1, lambda text: " ".join(words(text)))
        db.create_function("jieba_query", 1, lambda text: either(words(text)))
        db.execute(f"CREATE VIRTUAL TABLE t USING fts5(terms, content='', tokenize='{tokenizer}')")
        db.executemany(f"INSERT INTO t(rowid, terms) VALUES (?, {stored})", enumerate(texts))
        db.execute("INSERT INTO t(t) VALUES ('optimize')")
        db.commit()
        db.execute("VACUUM")
        [(size,)] = db.execute("SELECT page_count * page_size FROM pragma_page_count, pragma_page_size")
        start, ask = (
            time.process_time(),
            f"SELECT rowid FROM t WHERE t MATCH {asked} ORDER BY rank LIMIT {DEPTH}",
        )
        ranked = [[row for (row,) in db.execute(ask, [query])] for query in queries]
        return Run(ranked, (time.process_time() - start) / len(queries), size)

    return run


def gain(grades: list[int]) -> float:
    return sum(grade / math.log2(rank + 2) for rank, grade in enumerate(grades[:DEPTH]))


def score(engine: Engine, folder: Path, queries_file: str = "queries.tsv") -> tuple[float, Run]:
    """Mean nDCG, over the queries that have a relevant document."""
    names, texts = zip(*rows(folder / "corpus.tsv"), strict=True)
    grades: dict[str, dict[str, int]] = defaultdict(dict)
    for query, name, grade in rows(folder / "qrels.tsv"):
        grades[query][name] = int(grade)
    asked = [
        (grades[query], text) for query, text in rows(folder / queries_file) if any(grades[query].values())
    ]
    run = engine(list(texts), [text for _, text in asked])
    return 100 * statistics.mean(
        gain([known.get(names[row], 0) for row in ranked]) / gain(sorted(known.values(), reverse=True))
        for (known, _), ranked in zip(asked, run.ranked, strict=True)
    ), run


def main() -> None:
    jieba.setLogLevel(logging.ERROR)
    engines = {
        "bm25s, terms": by_bm25s(fastseg.terms),
        "bm25s, cut_for_search": by_bm25s(folded_words(fastseg.Segmenter().cut_for_search)),
        "bm25s, jieba's search mode": by_bm25s(folded_words(jieba.lcut_for_search)),
        "FTS5, terms": by_fts5("ascii", "fastseg_terms(?)", "fastseg_query(?)"),
        "FTS5, jieba's search mode": by_fts5("ascii", "jieba_terms(?)", "jieba_query(?)"),
        "FTS5, trigram": by_fts5("trigram", "fold(?)", "trigrams(fold(?))"),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--only", default="", help="the rows whose names hold this")
    args = parser.parse_args()
    print_header("nDCG@10", *SETS, "mean", "drcd, Simplified queries", "index, MB", "a query, ms")
    for name, engine in engines.items():
        if args.only in name:
            scores, runs = zip(*(score(engine, args.data / "retrieval" / each) for each in SETS), strict=True)
            across, _ = score(engine, args.data / "retrieval" / "drcd", "queries-simplified.tsv")
            size, seconds = (
                sum(run.index_bytes for run in runs),
                statistics.mean(run.query_seconds for run in runs),
            )
            costs = (f"{size / 1e6:.1f}", f"{seconds * 1e3:.1f}") if size else ("", "")
            print_row(name, *(f"{value:.2f}" for value in (*scores, statistics.mean(scores), across)), *costs)


if __name__ == "__main__":
    main()

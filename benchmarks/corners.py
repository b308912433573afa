"""Each feature through each interface, on small and awkward inputs: python -m benchmarks.corners [TEXT]

A cell is how many times as fast as the peer fastseg is, by processor time. It is empty where another script
has the figure, or past a limit. The commands detect the encoding, and their peers are told it.
"""

from __future__ import annotations

import argparse
import functools
import itertools
import logging
import sqlite3
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import jieba.analyse
import pandas as pd
import polars as pl
import pyarrow as pa
import rjieba

from benchmarks import datasets, tables, timing
from benchmarks.timing import Work, each
from fastseg import Segmenter
from fastseg.integrations import arrow, sqlite

Pair = tuple[Work, Work]  # ours and the peer's
Row = tuple[str, str, list[Callable[[], Pair] | None]]
NAMES = ("nr", "ns", "nt")
QUERY = "中国的大学"
SMALL_FILES = 2000
TABLE_ROWS = (10, 30_000)
SCRIPT = """
import collections, json, pathlib, sys, {library}
source = pathlib.Path(sys.argv[1])
paths = sorted(source.iterdir()) if source.is_dir() else [source]
lines = (line for path in paths for line in open(path, encoding="utf-8"))
sys.stdout.reconfigure(encoding="utf-8", write_through=False)
{work}
"""
_EACH_LINE = "for line in lines: sys.stdout.write({})"
_COUNTS = "for row in collections.Counter({}).most_common(): print(*row)"
_TO_FOLDER = """pathlib.Path(sys.argv[2]).mkdir(exist_ok=True)
for path in paths:
    pathlib.Path(sys.argv[2], path.name).write_text(" ".join(rjieba.cut(path.read_text("utf-8"))), "utf-8")"""
COMMANDS = {
    "bulk": _EACH_LINE.format("' '.join(rjieba.cut(line))"),
    "bulk -o OUT/": _TO_FOLDER,
    "bulk --tags": _EACH_LINE.format("' '.join(map('/'.join, rjieba.tag(line)))"),
    "bulk --search": _EACH_LINE.format("' '.join(rjieba.cut_for_search(line))"),
    "bulk --format jsonl": _EACH_LINE.format("json.dumps(rjieba.tokenize(line), ensure_ascii=False)"),
    "bulk --user-dict LIST": "jieba.load_userdict(sys.argv[3])\n"
    + _EACH_LINE.format("' '.join(jieba.cut(line))"),
    "count": _COUNTS.format("word for line in lines for word in rjieba.cut(line)"),
    "entities": _COUNTS.format(f"pair for line in lines for pair in rjieba.tag(line) if pair[1] in {NAMES}"),
    "keywords": "for path in paths: print(jieba.analyse.extract_tags(path.read_text('utf-8'), 10))",
}
# A table's rows are `records`. CSV to CSV is in benchmarks.tables, and JSON Lines in benchmarks.speed.
_READ = {
    "csv": "import csv; records = list(csv.DictReader(open(source, encoding='utf-8', newline='')))",
    "json": "records = json.loads(source.read_bytes())",
    "parquet": "import pyarrow as pa, pyarrow.parquet as pq; records = pq.read_table(source).to_pylist()",
    "xlsx": """import python_calamine, xlsxwriter
header, *rows = python_calamine.load_workbook(source).get_sheet_by_index(0).to_python()
records = [dict(zip(header, row)) for row in rows]""",
}
_CUT = "for record in records: record['tokens'] = rjieba.cut(record['text'])\n"
_AS_LINES = "for record in records: print(json.dumps(record, ensure_ascii=False))"
_AS_SHEET = """with xlsxwriter.Workbook(sys.argv[2], {'constant_memory': True}) as book:
    sheet = book.add_worksheet()
    for at, row in enumerate(rows): sheet.write_row(at, 0, [*row, ' '.join(rjieba.cut(str(row[2])))])"""
TABLES = {
    ("csv", "bulk -o OUT.jsonl"): _CUT + _AS_LINES,
    ("json", "bulk -o OUT.json"): _CUT + "print(json.dumps(records, ensure_ascii=False))",
    ("parquet", "bulk -o OUT.parquet"): _CUT + "pq.write_table(pa.Table.from_pylist(records), sys.argv[2])",
    ("xlsx", "bulk -o OUT.xlsx"): _AS_SHEET,
    ("csv", "count"): _COUNTS.format("word for record in records for word in rjieba.cut(record['text'])"),
    (
        "csv",
        "keywords",
    ): "for record in records: print(record, jieba.analyse.extract_tags(record['text'], 10))",
}


def marked(text: str) -> list[tuple[int, int]]:
    words = set(rjieba.cut(QUERY))
    return [(start, end) for word, start, end in rjieba.tokenize(text, mode="search") if word in words]


def calls(shapes: list[list[str]]) -> Iterator[Row]:
    def counted(text: str) -> Counter[str]:
        return Counter(rjieba.cut(text))

    def graph(text: str) -> None:
        jieba.calc(text, jieba.get_DAG(text), {})

    ours = Segmenter()
    searching = functools.partial(rjieba.tokenize, mode="search")
    timed_on_lines = {
        "cut": (ours.cut, "rjieba.cut", rjieba.cut),
        "tokenize": (ours.tokenize, "rjieba.tokenize", rjieba.tokenize),
        "cut_for_search": (ours.cut_for_search, "rjieba.cut_for_search", rjieba.cut_for_search),
        "tokenize_for_search": (ours.tokenize_for_search, "rjieba.tokenize, search mode", searching),
        "terms": (ours.terms, "rjieba.cut_for_search", rjieba.cut_for_search),
        "tag": (ours.tag, "rjieba.tag", rjieba.tag),
        "entities": (ours.entities, "rjieba.tag", rjieba.tag),
        "sentences": (ours.sentences, "rjieba.cut", rjieba.cut),
        "lattice": (ours.lattice, "jieba.get_DAG", jieba.get_DAG),
        "keywords": (ours.keywords, "jieba.analyse.extract_tags", jieba.analyse.extract_tags),
    }
    others = {
        "cut_batch of one": (lambda text: ours.cut_batch([text]), "rjieba.cut", lambda t: [rjieba.cut(t)]),
        "boundaries": (ours.boundaries, "rjieba.tokenize", rjieba.tokenize),
        "count of one": (ours.count, "a Counter of rjieba.cut", counted),
        "highlight": (lambda text: ours.highlight(text, QUERY), "a filter on rjieba.tokenize", marked),
        "ambiguities": (ours.ambiguities, "jieba.get_DAG", jieba.get_DAG),
        "nbest, 3": (lambda text: ours.nbest(text, 3), "jieba's one best path", graph),
    }
    for name, (call, against, peer) in (timed_on_lines | others).items():
        cells: list[Any] = [lambda t=t, a=call, b=peer: (each(a, t), each(b, t)) for t in shapes]
        yield (
            name,
            against,
            [cells[0], cells[1] if name in others else None, None if "nbest" in name else cells[2]],
        )


def columns(shapes: list[list[str]]) -> Iterator[Row]:
    def tagged(text: str) -> list[dict[str, str]]:
        return [{"text": word, "tag": tag} for word, tag in rjieba.tag(text)]

    def located(text: str) -> list[dict[str, Any]]:
        return [{"text": word, "start": start, "end": end} for word, start, end in rjieba.tokenize(text)]

    def pair(make: Any, call: Any, apply: Any, peer: Any, texts: list[str]) -> Pair:
        batches = [make([text]) for text in texts[:300]] if texts is shapes[0] else [make(texts)]
        return each(functools.partial(call, threads=1), batches), each(lambda b: apply(b, peer), batches)

    libraries = {
        "Arrow": (pa.array, lambda column, peer: pa.array(list(map(peer, column.to_pylist())))),
        "pandas": (pd.Series, pd.Series.map),
        "Polars": (pl.Series, lambda column, peer: pl.Series(pa.array(list(map(peer, column.to_list()))))),
    }
    for (library, (make, apply)), (call, peer) in itertools.product(
        libraries.items(), {arrow.cut: rjieba.cut, arrow.tag: tagged, arrow.tokenize: located}.items()
    ):
        cells: list[Any] = [functools.partial(pair, make, call, apply, peer, texts) for texts in shapes]
        yield f"arrow.{call.__name__} on {library}", "rjieba on each row", cells


def queries(shapes: list[list[str]]) -> Iterator[Row]:
    def asking(function: str, texts: list[str]) -> Work:
        return each(lambda text: db.execute(f"SELECT {function}(?)", [text]).fetchall(), texts)

    sqlite.register(db := sqlite3.connect(":memory:"))
    db.create_function("peer_terms", 1, lambda text: " ".join(rjieba.cut_for_search(text)))
    db.create_function("peer_query", 1, lambda text: '"' + '" OR "'.join(rjieba.cut_for_search(text)) + '"')
    for name in "terms", "query":
        cells: list[Any] = [
            lambda texts=texts, name=name: (asking(f"fastseg_{name}", texts), asking(f"peer_{name}", texts))
            for texts in shapes
        ]
        yield f"SQLite's fastseg_{name}", "rjieba.cut_for_search", cells


def processes(command: str, work: str, source: Path) -> Pair:
    """Each run has a new output, since replacing a file waits for the disk."""
    library = "rjieba" if "rjieba" in work else "jieba.analyse" if "analyse" in work else "jieba"
    script = SCRIPT.format(library=library + "; jieba.setLogLevel(60)" * (library != "rjieba"), work=work)
    words = timing.write_copies(source.with_name("words.txt"), ["云原生 3 n", "区块链 3 n"], 1)

    def output() -> str:
        return str(Path(tempfile.mkdtemp(dir=source.parent), "out"))

    def ours() -> None:
        options = [part.replace("OUT", output()).replace("LIST", str(words)) for part in command.split()]
        timing.process(*timing.FASTSEG, *options, source, "--threads", "1")()

    return ours, lambda: timing.process(sys.executable, "-Wignore", "-c", script, source, output(), words)()


def command_row(name: str, command: str, work: str, sources: list[Path]) -> Row:
    cells: list[Any] = [functools.partial(processes, command, work, source) for source in sources]
    return name, f"a script on {'rjieba' if 'rjieba' in work else 'jieba'}", cells


def table_commands(lines: list[str], folder: Path) -> Iterator[Row]:
    for (form, command), work in TABLES.items():
        paths = [folder / f"{count}.{form}" for count in TABLE_ROWS]
        for path, count in zip(paths, TABLE_ROWS, strict=True):
            if form == "parquet":
                pd.DataFrame(tables.make_rows(lines, count), columns=tables.HEADER).to_parquet(path)
            elif not path.exists():
                tables.write_table(path, lines, count)
        yield command_row(f"{command} on {form}", f"{command} --field text", f"{_READ[form]}\n{work}", paths)


def commands(lines: list[str], folder: Path) -> Iterator[Row]:
    text, short = "".join(lines), [line[:12] for line in lines]
    (many := folder / "many").mkdir()
    for number in range(SMALL_FILES):
        timing.write_copies(many / f"{number}.txt", [text[(at := number * 300 % len(text)) : at + 300]], 1)
    sources = [
        timing.write_copies(folder / "small.txt", [text[:340]], 1),
        timing.write_copies(folder / "short.txt", short, 2),
        timing.write_copies(folder / "line.txt", [text[:1_000_000]], 1),
        many,
    ]
    for command, work in COMMANDS.items():
        yield command_row(command, command, work, sources)


def measure(titles: tuple[str, ...], rows: Iterator[Row], args: argparse.Namespace) -> None:
    def ratio(make: Callable[[], Pair]) -> str:
        ours, theirs = timing.medians(make(), args.runs, timing.processor_seconds)
        return f"{theirs / ours:.2f}"

    timing.print_header("work", "against", *titles)
    for name, against, cells in rows:
        if any(wanted in name for wanted in args.only):
            timing.print_row(name, against, *(ratio(make) if make else "" for make in cells))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("text", type=Path, nargs="?", default=datasets.DEFAULT_DATA / "raw", help="a file or a folder")
    add("--only", nargs="+", metavar="PART", default=[""], help="the rows whose names hold one of these")
    add("--runs", type=int, default=3)
    args = parser.parse_args()
    jieba.setLogLevel(logging.ERROR)
    lines = datasets.raw_lines(args.text)
    some = lines[:: max(sum(map(len, lines)) // 200_000, 1)]
    shapes = [[line[:15] for line in lines[:: max(len(lines) // 5000, 1)]], some, ["".join(some)]]
    rows = itertools.chain(calls(shapes), columns(shapes), queries(shapes))
    measure(("one sentence", "many lines", "one huge line"), rows, args)
    with tempfile.TemporaryDirectory() as folder:
        titles = "1 KB", "many short lines", "one huge line", f"{SMALL_FILES:,} files of 1 KB"
        measure(titles, commands(lines, Path(folder)), args)
        measure(tuple(f"{count:,} rows" for count in TABLE_ROWS), table_commands(some, Path(folder)), args)


if __name__ == "__main__":
    main()

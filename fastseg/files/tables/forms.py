"""Tell a table's form from its name and its start. `bulk` imports this for plain text too."""

from __future__ import annotations

import functools
import os

CSV, TSV, XLSX, JSON, JSON_LINES, PARQUET = "CSV", "TSV", "xlsx", "a JSON array", "JSON Lines", "Parquet"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".et", ".ods")
PAGE_SUFFIXES = (".html", ".htm")
_BY_SUFFIX = {
    **{".csv": CSV, ".tsv": TSV, ".tab": TSV, **dict.fromkeys(WORKBOOK_SUFFIXES, XLSX), ".json": JSON},
    **{".jsonl": JSON_LINES, ".ndjson": JSON_LINES, ".parquet": PARQUET, ".pq": PARQUET},
}
_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
_PROSE = "，。！？"
_LONGEST_TITLE = 30  # bytes


@functools.lru_cache(4)  # a small file's is asked for so often that it shows
def suffix(path: str) -> str:
    """In lower case, and without that of any compression."""
    stem, last = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if last in _COMPRESSED else last


def named_form(path: str) -> str | None:
    return _BY_SUFFIX.get(suffix(path))


def binary_form(path: str | os.PathLike[str]) -> str | None:
    """PARQUET, or XLSX for any workbook, by a regular file's content or, if damaged, by its name."""
    if path == "-" or not os.path.isfile(path):
        return None
    try:
        with open(path, "rb", buffering=0) as file:
            head = file.read(5)
    except OSError:  # its reader will say why
        return None
    named = named_form(os.fspath(path))
    if named == XLSX and (not head or head.startswith(b"\xd0\xcf\x11\xe0")):
        return XLSX  # Word's and PowerPoint's old files start alike
    return (
        XLSX
        if head.startswith(b"PK\x03\x04")
        else PARQUET
        if head == b"PAR1\x15" or named == PARQUET
        else None
    )


def _marks(head: str) -> str:
    return "".join(head.lstrip()[:80].split())


def text_form(path: str, head: str) -> str:
    """The form of a text that is said to be a table."""
    named, marks = named_form(path), _marks(head)[:2]
    if named in (CSV, TSV) and marks not in ('{"', "[{"):
        return named
    if marks in ("[{", "[]", "[", "[[", '["') or (named == JSON and marks.startswith("[")):
        return JSON
    return JSON_LINES if marks[:1] in ("{", "") or named in (JSON, JSON_LINES) else CSV


def apparent_form(path: str, head: str) -> str | None:
    """The form of a text that nobody said is a table, if it looks like one."""
    if named_form(path) or _marks(head).startswith(('{"', '[{"')):
        return text_form(path, head) if head.strip() else None
    header, *rows = head.encode("utf-8", "replace").lstrip().splitlines()[:21] or [b""]
    rows = rows[:-1] if len(rows) > 3 else rows  # the head may end inside the last
    if len(rows) < 2 or header.endswith((b".", b"!", b"?")) or any(map(header.decode().__contains__, _PROSE)):
        return None
    for mark, form in (b"\t", TSV), (b",", CSV), (b";", CSV):
        titles = header.split(mark)
        has_header = len(titles) > 1 and max(map(len, titles)) <= _LONGEST_TITLE and header not in rows
        if has_header and all(row.count(mark) == len(titles) - 1 for row in rows):
            return form if titles[-1] else None
    return None

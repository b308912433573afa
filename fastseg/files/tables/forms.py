"""Tell a table's form from its name and its first bytes. `bulk` imports this for plain text too."""

from __future__ import annotations

import os

CSV, TSV, XLSX, JSON, JSON_LINES, PARQUET = "CSV", "TSV", "xlsx", "a JSON array", "JSON Lines", "Parquet"
_BY_SUFFIX = {
    **{".csv": CSV, ".tsv": TSV, ".tab": TSV, ".xlsx": XLSX, ".xlsm": XLSX, ".json": JSON},
    **{".jsonl": JSON_LINES, ".ndjson": JSON_LINES, ".parquet": PARQUET, ".pq": PARQUET},
}
GRIDS = (CSV, TSV, XLSX)
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".et")
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
_BEFORE_TEXT = b"\xef\xbb\xbf\xff\xfe \t\r\n"  # byte-order marks and whitespace
_SAMPLE_BYTES = 4096
_LONGEST_TITLE = 30  # bytes


def suffix(path: str) -> str:
    """In lower case, and without that of any compression."""
    stem, last = os.path.splitext(path.lower())
    return os.path.splitext(stem)[1] if last in _COMPRESSED else last


def named_form(path: str) -> str | None:
    return _BY_SUFFIX.get(suffix(path))


def binary_form(path: str | os.PathLike[str]) -> str | None:
    """XLSX or PARQUET, by the content of a regular file, whatever its name."""
    if path == "-" or not os.path.isfile(path):
        return None
    try:
        with open(path, "rb", buffering=0) as file:
            head = file.read(5)
    except OSError:  # its reader will say why
        return None
    if (not head or head.startswith(OLD_OFFICE)) and suffix(os.fspath(path)) in WORKBOOK_SUFFIXES:
        return XLSX  # whose reader says what is wrong
    return XLSX if head.startswith(b"PK\x03\x04") else PARQUET if head == b"PAR1\x15" else None


def is_xlsx(path: str | os.PathLike[str]) -> bool:
    """True of any zip archive: the reader refuses the others by name."""
    return binary_form(path) == XLSX


def _start(head: bytes) -> bytes:
    """Enough of the start to see its ASCII marks, in any encoding."""
    return head[:_SAMPLE_BYTES].replace(b"\0", b"").lstrip(_BEFORE_TEXT)


def text_form(path: str, head: bytes) -> str:
    """The form of a text that is said to be a table."""
    named, start = named_form(path), _start(head)
    marks = start.translate(None, b" \t\r\n")[:2]
    if named in (CSV, TSV) and marks not in (b'{"', b"[{"):
        return named
    if marks in (b"[{", b"[]", b"[", b"[[", b'["') or (named == JSON and marks.startswith(b"[")):
        return JSON
    return JSON_LINES if marks[:1] in (b"{", b"") or named in (JSON, JSON_LINES) else CSV


def apparent_form(path: str, head: bytes) -> str | None:
    """The form of a text that nobody said is a table, if it looks like one."""
    start = _start(head)
    if named_form(path) or start[:40].translate(None, b" \t\r\n").startswith((b'{"', b'[{"')):
        return text_form(path, head) if start else None
    header, *rows = start.splitlines()[:20] or [b""]
    rows = rows[:-1] if len(head) > _SAMPLE_BYTES else rows
    for mark, form in (b"\t", TSV), (b",", CSV), (b";", CSV):
        titles = header.split(mark)
        has_header = len(titles) > 1 and max(map(len, titles)) <= _LONGEST_TITLE and header not in rows
        if has_header and len(rows) > 1 and all(row.count(mark) == len(titles) - 1 for row in rows):
            return form
    return None

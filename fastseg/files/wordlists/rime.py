"""Rime's dictionaries (`.dict.yaml`), custom phrases and exported words, as librime reads them."""

from __future__ import annotations

import re

from fastseg.files.wordlists.cells import RowError, is_count
from fastseg.files.wordlists.entries import Parser, Row
from fastseg.limits import MAX_RIME_HEADER


def _listed(header: str, key: str) -> list[str]:
    """The items of a YAML list, in brackets or on the lines below its key."""
    header = re.sub(r"(?m)(?:^| )#.*", "", header)
    found = re.search(rf"(?m)^{key}:[ \t]*(\[[^]]*\]|(?:\n[ \t]*(?:-.*)?$)+)", header)
    return re.findall(r"\w[\w./-]*", found[1]) if found else []


def imported_tables(text: str) -> list[str]:
    return _listed(text[: parser.start], "import_tables") if (parser := rime_parser(text)) else []


def rime_parser(text: str) -> Parser | None:
    head, start = text[:MAX_RIME_HEADER], 0
    if "\nname:" in f"\n{head}" and re.search(r"(?m)^(?:---|\.\.\.)[ \t]*$", head):
        if not (end := re.search(r"(?m)^\.\.\.[ \t]*\n", head)):
            raise RowError(f"no line `...` ends the Rime header within {MAX_RIME_HEADER:,} characters")
        start = end.end()
    elif not head.startswith(("# Rime table", "# Rime user dictionary")):
        return None
    roles = _listed(head[:start], "columns") or ["text", "code", "weight"]
    if "text" not in roles:
        raise RowError("the Rime header names no column `text`")
    has_comments = True

    def parse(line: str) -> list[Row]:
        nonlocal has_comments
        if has_comments and line[0] == "#":
            has_comments = line.rstrip() != "# no comment"
            return []
        fields = [cell.strip() for cell in line.split("\t")]
        cells = dict(zip(roles, fields, strict=False))
        if len(fields) == 3 and (commits := re.match(r"c=(-?\d+) d=", fields[2])):  # a snapshot
            cells = {"text": fields[1], "weight": commits[1]}
        weight = cells.get("weight", "")  # a percentage is no count, and one below 0 marks a deleted word
        return [(cells["text"], weight * is_count(weight))] if cells.get("text") and weight[:1] != "-" else []

    return Parser("a Rime dictionary", parse, start=start, is_exact=True)

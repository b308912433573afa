"""Rime's dictionaries (`.dict.yaml`), custom phrases and exports of the user's words."""

from __future__ import annotations

import re

from fastseg.files.wordlists.cells import parse_count
from fastseg.files.wordlists.entries import Entry, Form, RowError
from fastseg.limits import MAX_RIME_HEADER


def _listed(header: str, key: str) -> list[str]:
    """The items of a YAML list, in brackets or on the lines below its key."""
    header = re.sub(r"(?m)(?:^| )#.*", "", header)
    found = re.search(rf"(?m)^{key}:[ \t]*(\[[^]]*\]|(?:\n[ \t]*(?:-.*)?$)+)", header)
    return re.findall(r"\w[\w./-]*", found[1]) if found else []


def rime_form(text: str) -> Form | None:
    head = text[:MAX_RIME_HEADER]
    has_name = ("\nname:" in head or head.startswith("name:")) and re.search(
        r"(?m)^(?:---|\.\.\.)[ \t]*$", head
    )
    if not (has_name or head.startswith(("# Rime table", "# Rime user dictionary"))):
        return None
    header = ""
    if has_name:
        if not (end := re.search(r"(?m)^\.\.\.[ \t]*\n", head)):
            raise RowError(f"no line `...` ends the Rime header within {MAX_RIME_HEADER:,} characters")
        header = head[: end.end()]
    roles = _listed(header, "columns") or ["text", "code", "weight"]
    if "text" not in roles:
        raise RowError("the Rime header names no column `text`")
    comments_end = text.find("\n# no comment\n")

    def parse(line: str) -> list[Entry]:
        if line[0] == "#" and (comments_end < 0 or "\t" not in line or line.startswith("#@")):
            return []
        fields = [cell.strip() for cell in line.split("\t")]
        if len(fields) == 3 and (commits := re.match(r"c=(-?\d{1,15}) d=", fields[2])):  # a snapshot
            return [(fields[1], float(commits[1]), None)] if fields[1] and commits[1][0] != "-" else []
        cells = dict(zip(roles, fields, strict=False))
        if len(fields) == 2 and "weight" not in cells and fields[1].isdigit():
            cells["weight"] = fields[1]
        count = parse_count(cells.get("weight", ""))  # it may be a percentage
        if count is not None and not 0 <= count < float("inf"):
            return []  # the user deleted this word
        return [(cells["text"], count, None)] if cells.get("text") else []

    doubt = ""
    if imported := _listed(header, "import_tables"):
        doubt = f"the tables that it imports are not read: name their files too ({', '.join(imported[:3])})"
    return Form("a Rime dictionary", parse, start=len(header), doubt=doubt)

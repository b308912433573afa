"""The forms with one word on each line, which is read alone."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fastseg.files.wordlists.cells import has_han, split_cells
from fastseg.files.wordlists.entries import Entry, Form, RowDoubt, RowError, Use
from fastseg.files.wordlists.rows import not_a_count, parse_row, without_comment
from fastseg.files.wordlists.runs import mark_name, seems_several


def entries_of(rows: Sequence[str], separator: str | None = None, phrases: bool = True) -> list[Entry]:
    """Those of the rows that can be read alone."""
    entries = []
    for row in rows:
        try:
            entries += parse_row(row, separator, phrases)
        except RowError:
            continue
    return entries


def row_form(rows: Sequence[str], separator: str | None, use: Use) -> Form:
    """`word`, `word count` or `word count tag`, with a doubt for each row that is unlike the others."""
    entries = entries_of(rows, separator)
    counted = sum(count is not None for _, count, _ in entries)
    needs_counts = counted > 0 and len(entries) - counted <= max(1, len(entries) // 10)

    def parse(line: str) -> list[Entry]:
        row = without_comment(line)
        found = parse_row(row, separator, use != "lexicon")
        if use == "user" and found and found[0][1] is None and '"' not in row:
            word, _, tag = entry = found[0]
            if needs_counts and (match := re.fullmatch(r"(\S*[^ -~])\s+(\S*\d\S*)", word)):
                raise not_a_count(match[2], (match[1], None, tag), entry)
            if word == row and seems_several(word):
                raise RowDoubt("read as one word (if it is, quote it; if not, give each word a line)", entry)
        return found

    fields = " count" * bool(counted) + " tag" * any(tag for _, _, tag in entries)
    name = f"rows of `word{fields}`" if fields else "a word on each line"
    return Form(
        name + f" parted by {mark_name(separator)}" * bool(separator and fields), parse, separator or " "
    )


def _parse_literally(line: str) -> list[Entry]:
    row = line.strip()
    if len(row) > 2 and row[0] == row[-1] == '"':  # a spreadsheet quotes a comma or a quotation mark
        return [(split_cells(row, ",")[0] or row, None, None)]
    if has_han(row) and seems_several(row):
        raise RowDoubt("read as one word (give each word a line)", (row, None, None))
    return [(row, None, None)]


# Lists of stop words hold commas, quotation marks and #, so a line is taken as it is.
LITERAL_FORM = Form("a word on each line", _parse_literally)

"""Find the header of a list in text, which may stand below a title."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from fastseg.files.wordlists import cells
from fastseg.files.wordlists.cells import has_han, is_tag, parse_count, split_cells
from fastseg.files.wordlists.columns import Columns, counts_up, titled_columns

HEADER_ROWS = 5
_FAILED_NUMBER = re.compile(r"(?i)^(?:nan|inf|infinity|n/?a|null|none|[ -~]*\d[ -~]*)$")
_TITLES = cells.WORD_TITLES | cells.NAME_TITLES | cells.COUNT_TITLES | cells.TAG_TITLES | cells.OTHER_TITLES


class Header(NamedTuple):
    row: int
    separator: str | None
    columns: Columns  # as far as the titles tell
    width: int


def _is_over_numbers(titles: Sequence[str], below: Sequence[Sequence[str]]) -> bool:
    """Titles that we do not know still show where they stand over a column of numbers."""
    if not titles[0] and titles[1:] == [str(number) for number in range(len(titles) - 1)]:
        return True  # what pandas calls columns that have no name
    if not below or any(
        (titles[0] and is_tag(title)) or _FAILED_NUMBER.search(title) for title in titles[1:]
    ):
        return False
    if parse_count(titles[0]) is not None:
        return False
    for column, title in enumerate(titles):
        numbers = [parse_count(row[column]) if column < len(row) else None for row in below]
        if None in numbers:
            continue
        if column == 0 and (not title or counts_up(numbers) or any(map(has_han, titles))):
            return True
        if column and title[:1].isalpha():
            return True
    return False


def find_header(lines: Sequence[str], separator: str | None, phrases: bool) -> Header | None:
    """`lines` are the first few that are not blank or comments, unstripped, since a title may be empty."""
    for index, line in enumerate(lines[:HEADER_ROWS]):
        mark = separator or next((mark for mark in "\t,;，；" if mark in line), None)
        titles = [cell.strip('"') for cell in split_cells(line, mark)]
        below = [split_cells(row, mark) for row in lines[index + 1 : index + 4]]
        has_numbers = any(parse_count(cell) is not None for cell in titles[1:])
        named = Columns(-1) if has_numbers else titled_columns(titles)
        word, count, tag, _ = named
        if max(count, tag) > 0 or (word >= 0 and max(count, tag) >= 0):
            # With spaces alone, "word count" may head rows whose words hold spaces themselves.
            if word >= 0 and (mark or word > 0 or len(titles) > 3):
                return Header(index, mark, named, len(titles))
            if mark or word >= 0 or not phrases:
                return Header(index, mark, Columns(-1, count, tag), len(titles))
        if below and len(titles) > 1 and len(below[0]) > 1:
            is_top = all(sum(map(bool, split_cells(row, mark))) < 2 for row in lines[:index])
            known = sum(title.lower() in _TITLES for title in titles)
            if is_top and known > 1 and (mark or any(map(has_han, titles))):
                return Header(index, mark, named if mark else Columns(-1), len(titles))
            is_named = word > 0 and len(titles) == len(below[0]) and not titles[0].isdigit()
            is_bare = index == 0 or not titles[0] or known > 0 or any(map(has_han, titles))
            if mark and is_top and (is_named or (is_bare and _is_over_numbers(titles, below))):
                return Header(index, mark, named, len(titles))
        if has_numbers:
            break
    return None

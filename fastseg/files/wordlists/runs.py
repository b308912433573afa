"""Words that run together in a line, parted by 、, commas, spaces or the like."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence

from fastseg.files.wordlists.cells import has_han, has_letters, most, unquoted
from fastseg.files.wordlists.entries import Entry, Form, Use
from fastseg.files.wordlists.rows import parse_spaced
from fastseg.limits import MAX_WORD_LENGTH

# What may stand inside a word too: a saying has a comma, and a foreign name a space.
SOFT_MARKS = " ，：:/"
_MARKS = "、，,；;|\t"
_JOINT = r"(?<=\w)\s*(?:[、，；;|\t]|=>|(?<![0-9]),|,(?![0-9]{3}))\s*(?=[\w\"'“])|(?<=[^ -~])\s+(?=[^ -~])"
_LABEL = r"[^\s、，,：:]{1,12}[：:]\s*(?=[^\s/\d])"
_NUMBERED = r"\d+[.．)）]\s*(?=\D)"
_MOST_PARTS_OF_A_NAME = 4


def _parts_words(left: str, right: str, use: Use) -> bool:
    """Whether the space between them does. `New York` is one word."""
    return use == "stop" or has_han(left[-1:] + right[:1])


def _split(row: str, mark: str, use: Use) -> list[str]:
    if mark == " ":
        items: list[str] = []
        for item in re.findall(r'"[^"]+"(?!\S)|\S+', row):
            if (
                items
                and item[0] != '"'
                and len(items[-1]) <= MAX_WORD_LENGTH
                and not _parts_words(items[-1], item, use)
            ):
                items[-1] += " " + item
            else:
                items.append(item)
    else:
        cell = rf"""\s*("[^"]+"|'[^']+'|[^{mark}]+(?:(?<=\d),\d{{3}}\b[^{mark}]*)*)\s*(?:[{mark}]|$)"""
        items = re.findall(cell, row)
    parts: list[str] = []
    for item in filter(None, map(str.strip, items)):
        bare = unquoted(item)
        parts += [bare] if bare != item else map(unquoted, re.split(_JOINT, item))
    return [part.rstrip(_MARKS + "。").strip() if has_letters(part) else part for part in parts]


def marks_in(row: str, use: Use) -> list[str]:
    """The marks that seem to part or to end words in a row."""
    if not has_letters(row) or unquoted(row) != row:
        return []
    is_foreign = use != "stop" and not has_han(row)
    if is_foreign and len(re.findall(r"[、，；]|[,;|](?![\d\s])", row)) < 2 - (row[-1] in _MARKS):
        return []
    marks = re.findall(rf"(?<!\d)[{_MARKS}]|[{_MARKS}](?!\d)", row[1:])
    pairs = itertools.pairwise(row.split())
    spaces = [
        " " for pair in pairs if all(map(has_han, pair)) or (use == "stop" and pair[0][-1] not in _MARKS)
    ]
    return spaces if len(spaces) > len(marks) else marks


def seems_several(word: str) -> bool:
    """Whether a word that stands alone in its line looks like a list itself. One ， makes a saying."""
    parts = re.split(r"(?<=[^ -~])[、,;|\s]+(?=[^ -~])", word)
    is_one = len(parts) < 2 or any(
        len(part.strip("第一二三四五六七八九十")) < 2 for part in parts
    )  # 中、小学
    return not is_one or len(parts) > 3 or word.count("，") > 1


def run_form(rows: Sequence[str], use: Use, mark: str | None = None) -> Form | None:
    """The form, if the sample shows words that run together. `mark` is known to part most rows."""
    rows = [row for row in rows if has_letters(row)]
    found = [[mark] * row.count(mark) if mark else marks_in(row, use) for row in rows]
    marks = [each for row_marks in found for each in row_marks]
    marked = sum(map(bool, found))
    # A line of several stop words is no use as it stands, so it takes less to believe in them.
    is_common = marked * (5 if use == "stop" else 2) > len(rows)
    labelled = most(re.match(_LABEL, row) for row in rows)
    is_common |= bool(marks) and (
        labelled or (any(row[-1] in "、，" for row in rows) and len(marks) >= len(rows))
    )
    if not (marks and (is_common or len(marks) >= max(len(rows), 2))):
        return None
    chief = max(sorted(set(marks)), key=marks.count)
    has_labels = labelled and chief not in "：:"
    parted = [_split(re.sub(f"^{_LABEL}", "", row) if has_labels else row, chief, use) for row in rows]
    are_numbered = most(re.match(_NUMBERED, part) for parts in parted for part in parts)
    # `iPhone 15` is a word, unless most of its neighbours have a count or a tag too.
    have_fields = use != "stop" and most(
        re.search(r"\s\d+$|[\s/][a-z]{1,3}$", part) for parts in parted for part in parts
    )
    widest = max(map(len, parted))
    may_be_whole = use == "user" and (
        (widest == 2 and chief in SOFT_MARKS) or (not is_common and widest <= _MOST_PARTS_OF_A_NAME)
    )

    def parse(line: str) -> list[Entry]:
        row = line.strip()
        if not has_letters(row) and len(set(row.replace(" ", "")) - {chief}) < 2:
            return [(row, None, None)] if use == "stop" else []
        parts = _split(re.sub(f"^{_LABEL}", "", row) if has_labels else row, chief, use)
        if are_numbered:
            parts = [re.sub(f"^{_NUMBERED}", "", part) for part in parts]
        entries = [parse_spaced(part, True) if have_fields else (part, None, None) for part in parts if part]
        return [*entries, (row, None, None)] if may_be_whole and 1 < len(parts) <= widest else entries

    shown = mark_name(chief)
    if widest == 1:
        return Form(f"a word on each line, ended by {shown}", parse)
    doubt = f"{shown} may part words or stand inside them, so both the parts and the lines are words"
    return Form(f"words run together, parted by {shown}", parse, doubt=doubt if may_be_whole else "")


def mark_name(mark: str | None) -> str:
    return {" ": "spaces", None: "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}.get(
        mark, f"`{mark}`"
    )

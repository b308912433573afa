"""Forms that a pattern tells: numbered lists, `word/tag`, and what input methods and dictionaries export."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fastseg.files.wordlists.cells import has_han, is_tag, most, parse_count
from fastseg.files.wordlists.columns import counts_up
from fastseg.files.wordlists.entries import Entry, Form, Use
from fastseg.files.wordlists.rows import checked_entry, parse_row

_NUMBERING = r"[(（\[【]?(\d{1,9})[)）\]】][.、]?|(\d{1,9})[.、．]"
_BULLET = r"[①-⑳•·●■▪◆]|[-*+](?=[ \t])|[(（][一二三四五六七八九十]+[)）]|[一二三四五六七八九十]+、"
_COUNT = r"(?P<count>\d{1,15}(?:\.\d+)?)"
_TAGGED = r"(?P<word>\S.*?)[/_](?P<tag>[A-Za-z]+[1-9]?)"
# A name, a mark that every such row holds, and the row's pattern.
_FORMS = (
    ("CC-CEDICT entries", "] /", r"(?P<word>\S+) (?P<second>\S+) \[[^]]*\] .*"),
    ("an input method's phrases", "=", r"[a-z';]+(?:,\d+=|=\d+,)(?P<word>.+)"),
    ("Baidu's `word(pinyin)`", "(", rf"(?P<word>[^ -~][^(]*) ?\([a-z]+(?:[|' ][a-z]+)+\)(?:\s+{_COUNT})?"),
    ("Python tuples", "('", rf"\('(?P<word>[^']+)', ?(?:{_COUNT}|'(?P<tag>\w+)')\),?"),
    ("quoted words", "'", r"'(?P<word>[^']+)'"),
    ("quoted words", "“", r"“(?P<word>[^”]+)”"),
    ("words with their counts in brackets", "", rf"(?P<word>[^(（]*[^ -~（])\s?[(（]{_COUNT}[)）]"),
    ("words with notes in brackets", "", r"(?P<word>[^(（]*[^\s(（])\s?[(（](?P<note>[^()（）]+)[)）]"),
)


def without_numbering(text: str, rows: Sequence[str]) -> str | None:
    """The text less the number or bullet that starts each line, if the sample shows such a list."""
    rows = [row for row in rows if row[-1] not in "：:"]  # headings
    if most(row[0] > "\u3011" and row[0] not in "一二三四五六七八九十（" for row in rows):
        return None
    numbered = [re.match(rf"(?:{_NUMBERING})(?:\s+\S|[^\d\s])", row) for row in rows]
    numbers = [float(match[1] or match[2]) for match in numbered if match]
    if most(numbered) and (counts_up(numbers) or numbers.count(1) > 1):
        start = _NUMBERING
    elif most(re.match(rf"(?:{_BULLET})\s*[^\d\s]", row) for row in rows) and (rows[1:] or rows[0][0] < "一"):
        start = _BULLET
    else:
        return None
    return re.sub(rf"(?m)^[^\S\n]*(?:{start})[^\S\n]*(?=\S)", "", text)


def _entries(match: re.Match[str]) -> list[Entry]:
    found = match.groupdict()
    count = parse_count(found.get("count") or "")
    words = found["word"].strip(), found.get("second"), found.get("note") and match[0]
    return [checked_entry(word, count, found.get("tag")) for word in dict.fromkeys(words) if word]


def _tagged_form(rows: Sequence[str], use: Use) -> Form | None:
    """`km/h` and `元/kg` are words, so the tags must be known ones, or names in capitals after Chinese."""
    one, several = re.compile(rf"{_TAGGED}(?:\s+{_COUNT})?"), re.compile(rf"{_TAGGED}(?:\s+|$)")

    def is_tagged(row: str) -> bool:
        match = several.match(row)
        if not match or not has_han(match["word"]) or match["word"].count("/") > 1:
            return False
        return is_tag(tag := match["tag"]) or (len(tag) > 2 and (tag.isupper() or tag[0] == "n"))

    def parse(line: str) -> list[Entry]:
        row = line.strip()
        items = [one.fullmatch(item) for item in row.split()]
        matches = list(filter(None, items if all(items) else [one.fullmatch(row)]))
        return [entry for match in matches for entry in _entries(match)] or parse_row(
            row, None, use != "lexicon"
        )

    return Form("word/tag", parse) if most(is_tagged(row[:300]) for row in rows) else None


def _form(name: str, pattern: str, use: Use) -> Form:
    def parse(line: str) -> list[Entry]:
        row = line.strip()
        if match := re.fullmatch(pattern, row):
            return _entries(match)
        return [] if row[0] in ";#" else parse_row(row, None, use != "lexicon")

    doubt = "the brackets may hold notes or be part of the words, so the words are read with and without them"
    return Form(name, parse, doubt=doubt if "<note>" in pattern else "")


def pattern_form(rows: Sequence[str], use: Use) -> Form | None:
    for name, mark, pattern in _FORMS:
        are_marked = most(mark in row if mark else row[-1] in ")）" for row in rows)
        if are_marked and most(re.fullmatch(pattern, row) for row in rows):
            return _form(name, pattern, use)
    return _tagged_form(rows, use) if most("/" in row or "_" in row for row in rows) else None

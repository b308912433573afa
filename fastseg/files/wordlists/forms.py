"""Tell the form of a list in text from rows all over it, since one row can mean many things."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fastseg.files.wordlists.cells import has_letters, is_tag, most
from fastseg.files.wordlists.delimited import delimited_form, titled_form
from fastseg.files.wordlists.entries import Form, Use
from fastseg.files.wordlists.header import HEADER_ROWS, find_header
from fastseg.files.wordlists.patterns import pattern_form, without_numbering
from fastseg.files.wordlists.plain import LITERAL_FORM, entries_of, row_form
from fastseg.files.wordlists.rows import own_separator, without_comment
from fastseg.files.wordlists.runs import run_form

_SAMPLE_RUNS, _RUN_LENGTH = 25, 8
_LONGEST_SAMPLE_ROW = 1000
_SEPARATORS = "\t;,|；，：:=/"
_FILLED_LINE = re.compile(r"\S[^\n]*\n")
_COUNTED_ROW = re.compile(r"(?!\d+[,;])\S*[^\s,;，；：:=|] +\d+(?:\.\d+)?(?: +[A-Za-z]+)?")


class _Line(NamedTuple):
    text: str
    end: int


def _lines(text: str, start: int) -> Iterator[_Line]:
    """Those from an offset on that are not blank or comments."""
    for match in _FILLED_LINE.finditer(text, start):
        first = text.rfind("\n", 0, match.start()) + 1
        if without_comment(line := text[first : min(match.end() - 1, first + _LONGEST_SAMPLE_ROW)]):
            yield _Line(line, match.end())


def _sample(text: str, start: int, use: Use) -> list[str]:
    """Runs of lines from all over the text, or all of a short one."""
    lines, position = [], start
    for run in range(_SAMPLE_RUNS):
        if (further := start + (len(text) - start) * run // _SAMPLE_RUNS) > position:
            position = text.index("\n", further - 1) + 1
        found = list(itertools.islice(_lines(text, position), _RUN_LENGTH))
        lines += [line.text for line in found if use != "stop" or has_letters(line.text)]
        if not found:
            break
        position = found[-1].end
    return lines


def _separator(lines: Sequence[str], name: str) -> tuple[str | None, bool]:
    """The mark that parts most rows, and whether that is sure, or the mark may yet be part of the words."""
    rows = [line.strip(" ") for line in lines]
    if most(map(_COUNTED_ROW.fullmatch, rows)):
        return None, False
    is_csv = ".csv" in os.path.basename(name).lower()
    for mark in _SEPARATORS:
        marked = [row for row in rows if mark in row and (mark == "\t" or "\t" not in row)]
        if 2 * len(marked) <= len(rows):
            continue
        if mark == "\t" or (mark in ";," and (is_csv or mark in map(own_separator, marked))):
            return mark, True
        # Between digits or inside a foreign name, a mark is most likely part of the word.
        beside_chinese = rf"[^ -~][\s\"]*[{mark}]|[{mark}][\s\"]*[^ -~]|^\d*[{mark}][A-Za-z\"](?<![:/].)"
        heads_a_run = mark in "：:" and any(re.search(f"{mark}.*、", row) for row in rows)
        is_an_item = most(len(re.findall(r"[^ -~] [^ -~]", row)) > row.count(mark) for row in rows)
        if most(re.search(beside_chinese, row) for row in rows) and not (heads_a_run or is_an_item):
            return mark, False
    return None, False


def _is_prose(row: str) -> bool:
    return len(row) > 15 and row[-1] in "。！？”" and "，" in row and not re.search("[\t：:,]", row[:12])


def _is_headed_run(row: str) -> bool:
    """A category or a word, a tab, and then words that run together."""
    return "、" in row and bool(re.fullmatch(r"[^\t]+\t(?:[^\t，。、]{1,12}、)+[^\t，。、]{1,12}", row))


def _is_counted_run(row: str) -> bool:
    return "、" in row and bool(re.fullmatch(r"(?:[^\s、]+ \d+、 ?)+[^\s、]+ \d+", row))


def _body_form(lines: Sequence[str], separator: str | None, is_sure: bool, use: Use) -> Form:
    rows = [without_comment(line) for line in lines]
    has_fields = 2 * sum(count is not None or is_tag(tag or "") for _, count, tag in entries_of(rows)) > len(
        rows
    )
    is_literal = use == "stop" and not (has_fields or is_sure)
    plain = LITERAL_FORM if is_literal else row_form(rows, separator if is_sure else None, use)
    if most(map(_is_prose, rows)):
        return plain._replace(doubt="it looks like running text, not a list of words")
    if most(map(_is_headed_run, rows)) or most(map(_is_counted_run, rows)):
        return run_form(rows, use, "、") or plain
    if separator != "\t" and (form := pattern_form(rows, use)):
        return form
    are_spaced = most(len(row.split()) > 1 for row in rows) and not all(map(_COUNTED_ROW.fullmatch, rows))
    if (separator or are_spaced) and (form := delimited_form(lines, separator, use, plain)):
        return form
    if has_fields or (use == "lexicon" and not any(re.search("[、，,；;|]", row) for row in rows)):
        return plain
    return run_form(rows, use) or plain


def tell_form(text: str, name: str, use: Use) -> tuple[str, Form]:
    """A text of whole lines less any numbering, and its form."""
    lines = _sample(text, 0, use)
    if unnumbered := without_numbering(text, [line.strip() for line in lines]):
        text, lines = unnumbered, _sample(unnumbered, 0, use)
    head = list(itertools.islice(_lines(text, 0), HEADER_ROWS + 4))
    start, (separator, is_sure) = 0, _separator(lines, name)
    if has_hint := bool(head and re.fullmatch(r"sep=.", head[0].text.strip(" "))):  # Excel's own
        hint, start = head.pop(0)
        separator, is_sure = hint.strip(" ")[-1], True
    header = find_header([line.text for line in head], separator, use != "lexicon")
    if header:
        start = head[header.row].end
    if start:
        lines = _sample(text, start, use)
        if not has_hint:
            separator, is_sure = _separator(lines, name)
    form = (header and titled_form(header, lines, use)) or _body_form(lines, separator, is_sure, use)
    name = "a numbered list: " * bool(unnumbered) + form.name + ", under a header" * bool(header)
    return text, form._replace(name=name, start=start)

"""Lists in columns, which a header names, or the user, or else their order."""

from __future__ import annotations

import re
from collections.abc import Sequence

from fastseg.files.wordlists.cells import RowError, has_han, is_count, is_pronunciation, is_tag, split_cells
from fastseg.files.wordlists.entries import Parser, Row, Use
from fastseg.files.wordlists.rows import cells_row, plain_row

ROLES = ("word", "count", "tag", "use")
HEADER_ROWS = 5
_MARKS = "\t;,|；，"
_MOST_COLUMNS = 100  # that are looked at
_INDEX = r"(?:[A-Za-z]?\d+)?"
# For each role, the surest titles come first.
_TITLES = (
    (
        "word",
        r"words?|terms?|token|phrase|entry|(?:key|stop_?)words?|[单單分新]?[词詞][语語汇彙条條组組]?|[术術][语語]",
    ),
    ("word", r"text|name|名[称稱字]|[关關][键鍵][词詞字]|短[语語]|[实實][体體]|中文|停用[词詞]"),
    (
        "count",
        r"counts?|freq|frequency|weight|[dt]f|[词詞][频頻]|[频頻][率次数數]|(?:出[现現])?次[数數]|[权權]重",
    ),
    ("tag", r"tag|pos|nature|[词詞][性类類]|[标標][注註]"),
    ("tag", r"category|type|label|class|[类類][别別型]|分[类類]|[标標][签籤]|(?:所[属屬])?[领領]域"),
    ("use", "use"),
    ("other", r"pinyin|note|[拼注]音|[备備][注註]|英文"),
    (
        "other",
        r"id|index|no\.?|rank|year|unnamed: \d+|[序编編][号號码碼]|排名|年份?",
    ),
)


def _roles(titles: Sequence[str]) -> list[str]:
    """An unknown title has an empty role."""
    roles = [""] * len(titles)
    for role, pattern in _TITLES:
        for column, title in enumerate(titles):
            if re.fullmatch(pattern, title.lstrip("#").lower()):
                roles[column] = "other" if role in roles else role
    return roles


def has_word_title(titles: Sequence[str]) -> bool:
    return "word" in _roles(titles)


def _column(rows: Sequence[Sequence[str]], place: int) -> list[str]:
    return [row[place] if place < len(row) else "" for row in rows]


def _is_header(titles: list[str], below: Sequence[Sequence[str]], mark: str | None) -> bool:
    roles = _roles(titles)
    if not mark:
        return all(roles) and "word" in roles
    if not titles[0] and (titles[1] == "0" or (below and all(map(str.isdecimal, _column(below, 0))))):
        return True  # pandas and R give their index no title
    if any(map(is_count, titles)) or any(map(is_tag, titles[1:])):
        return False
    named = (place for place, title in enumerate(titles) if title.isalpha() and title != "NaN")
    is_over_numbers = any(all(map(is_count, _column(below, place))) for place in named)
    return sum(map(bool, roles)) > 1 or (bool(below) and (is_over_numbers or "word" in roles))


def find_header(lines: Sequence[str]) -> tuple[int, str | None, list[str]] | None:
    """Its place among the first lines, its mark and its titles. Only narrower rows may stand above it."""
    widest = 0
    for index, line in enumerate(lines[:HEADER_ROWS]):
        mark = next((mark for mark in _MARKS if mark in line), None)
        titles, *below = (split_cells(row, mark)[:_MOST_COLUMNS] for row in lines[index:])
        width = sum(map(bool, titles)) + (not titles[0])
        is_top = width > widest or sum(map(bool, _roles(titles))) > 1
        if len(titles) > 1 and width > 1 and is_top and _is_header(titles, below, mark):
            has_row_names = below and len(below[0]) == len(titles) + 1 and below[0][0].isdecimal()  # R's
            return index, mark, ["", *titles] if has_row_names else titles
        widest = max(widest, width if mark else 1)
    return None


def titled(titles: list[str], mark: str | None, lines: Sequence[str], use: Use) -> Parser | None:
    """None if the titles do not say where the words are, or say no more than the order does."""
    roles = [role or "other" * (not title) for role, title in zip(_roles(titles), titles, strict=True)]
    if "word" not in roles and "" in roles and {"count", "tag"} & {*roles}:
        roles[roles.index("")] = "word"
    if "word" not in roles and {"count", "tag"} & {*roles}:
        raise RowError("the header names no column of words")
    if "word" not in roles or (not mark and roles[0] == "word"):
        return None
    rows = [split_cells(line, mark) for line in lines]
    for role, holds in ("count", is_count), ("tag", is_tag):
        unnamed = (place for place in range(roles.index("word"), len(roles)) if not roles[place])
        found = [place for place in unnamed if rows and all(map(holds, _column(rows, place)))]
        if role not in roles and found:
            if role == "count" and found[1:] and use == "lexicon":
                raise RowError(
                    "several columns may hold the counts: name one, as in --list-form word,other,count"
                )
            roles[found[0]] = role
    return named(roles, mark, titles)._replace(
        is_exact=tuple(titles) == ROLES,
        is_full=lambda line: bool(mark) and len(split_cells(line, mark)) == len(titles),
    )


def named(roles: Sequence[str], mark: str | None, titles: Sequence[str] = ()) -> Parser:
    places = [roles.index(role) if role in roles else None for role in ROLES]
    word = roles.index("word")

    def parse(line: str) -> list[Row]:
        cells = split_cells(line, mark, strict=True)
        if cells == titles:  # a joined file has its header again
            return []
        if (extra := len(cells) - len(roles)) > 0 and not mark:  # the word holds spaces
            cells[word : word + extra + 1] = [" ".join(cells[word : word + extra + 1])]
        elif titles and any(cells[len(roles) :]) and len(titles) < _MOST_COLUMNS:
            raise RowError("it has more cells than the header")
        return [["" if at is None or at >= len(cells) else cells[at] for at in places]]

    is_usual = len(roles) > 1 and tuple(roles) == ROLES[: len(roles)]
    return Parser(
        f"the columns {','.join(role or 'other' for role in roles)}", parse, (mark or "") * is_usual
    )


def mark_of(line: str) -> str | None:
    """What parts a word, or an index and a word, from a count, a tag or a pronunciation."""
    for mark in _MARKS + "：:=":
        if mark not in line.strip(" "):
            continue
        word, second, *rest = *split_cells(line, mark), ""
        if mark in _MARKS and re.fullmatch(_INDEX, word) and second[:1].isalpha():
            return mark
        if mark == "\t":
            return None if has_han(second) and not is_pronunciation(second, word) else mark
        is_number = word[-1:].isdigit() and (mark not in ",;" or not has_han(word) or " " in word)
        is_name = mark in ",;|" and has_han(word[-1:]) and re.fullmatch("[A-Za-z_-]{2,}", second)
        is_tagged = is_name or (is_tag(second) and not word.isascii())
        is_field = is_count(second) or is_tagged or is_pronunciation(second, word)
        if is_field and word and (not is_number or is_tag(rest[0]) or line.startswith('"')):
            return mark if mark in _MARKS or not word.isascii() else None
        if word and not second and mark in ",;" and len(line.split(mark)) < 9:
            return mark
    return None


def untitled(mark: str, head: Sequence[str], sample: Sequence[str], use: Use) -> Parser:
    """The word is the first cell, after any columns that number the rows."""
    rows = [row for line in sample if len(row := split_cells(line, mark)) > 1 and any(row)]
    skipped = 0
    while rows and all(re.fullmatch(_INDEX, cell) for cell in _column(rows, skipped)):
        after = _column(rows, skipped + 1)
        if not any(after) or (rows[0][skipped] and all(is_count(cell) or is_tag(cell) for cell in after)):
            break
        firsts = [row[skipped] for line in head if len(row := split_cells(line, mark)) > skipped + 1]
        offsets = {float(first) - index for index, first in enumerate(firsts) if first.isdecimal()}
        if use == "lexicon" and len(offsets) > 1:
            raise RowError(
                "its first numbers may be counts or ids: pass --list-form count,word or other,word"
            )
        skipped += 1

    def parse(line: str) -> list[Row]:
        if mark not in line and not skipped:  # lists that are made by hand mix their marks
            return plain_row(line, use)
        cells = split_cells(line, mark, strict=True)
        if any(map(has_han, cells[:skipped])):
            raise RowError("expected the row's number before the word")
        return cells_row(cells[skipped:], use) if cells[skipped:] else []

    return Parser(f"a table, with the words in column {skipped + 1}", parse, "" if skipped else mark)

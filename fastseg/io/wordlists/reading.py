"""Read a word list: `word`, `word count` or `word count tag` on each line, as typed or exported."""

from __future__ import annotations

import csv
import itertools
import os
import re
from typing import NamedTuple

from fastseg.errors import InputError
from fastseg.io.decoding import read_texts
from fastseg.io.streams import display_name
from fastseg.io.wordlists._plain_rows import read_plain_rows
from fastseg.io.wordlists.rows import Entry, RowError, is_tag, parse_cells, parse_count, parse_spaced
from fastseg.limits import MAX_WORD_LENGTH

_WORD_TITLES = {"word", "words", "term", "token", "phrase", "entry", "keyword", "text"}
_WORD_TITLES |= {"词", "词语", "词汇", "词条", "单词", "关键词", "术语", "詞", "詞語", "詞彙", "詞條", "單詞"}
_COUNT_TITLES = {"count", "counts", "freq", "frequency", "weight", "df", "tf"}
_COUNT_TITLES |= {"词频", "频率", "频次", "频数", "次数", "权重", "詞頻", "頻率", "頻次", "次數", "權重"}
_TAG_TITLES = {"tag", "pos", "nature", "词性", "詞性", "标注", "標註"}
_HEADER_ROWS = 5  # a header may stand below a title
_SAMPLE_ROWS = 200
# A comma after a digit is more likely part of a number, such as 4,200, than a separator.
_SEPARATOR = re.compile(
    r"""(?<=[^\d\s,;，；]) \s* ([,;，；]) \s* "? (?: [0-9.]+ "? \s* (?:\1|$) | \1 )
      | (?<=[^ -~，；]) ([,;]) \s* [a-z]{1,3} $""",
    re.VERBOSE,
)


class WordList(NamedTuple):
    """Parallel lists in the file's order. A word that is listed twice is here twice."""

    words: list[str]
    counts: list[float | None]
    tags: list[str | None]


def _cells(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return line.split()
    if '"' in line:
        try:
            rows = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
            return [cell.strip() for cell in next(rows)]
        except csv.Error:
            pass  # the quotation mark is part of a word
    return [cell.strip() for cell in line.split(separator)]


def _is_comment(line: str) -> bool:
    """`# a remark` is a comment, while `#include`, `#话题#` and `#define 12` are entries."""
    if not line.startswith(("#", "//")):
        return False
    _, *rest = line.split()
    if rest and parse_count(rest[0]) is not None:
        return len(rest) > 2 or (len(rest) == 2 and not is_tag(rest[1]))
    return bool(rest) or (len(line) > 2 and not line.strip("#/-=*"))


class _Layout:
    """What the first rows say about the whole file: its separator, and its header if it has one."""

    def __init__(self, text: str, name: str, phrases: bool) -> None:
        self.phrases = phrases
        self.separator: str | None = None  # None: each row shows its own
        self.columns: list[int] | None = None  # of the word, the count and the tag, where a header names them
        self.header_lines = 0
        lines = enumerate(map(str.strip, text.split("\n", _SAMPLE_ROWS)[:-1]), 1)
        rows = [(number, line) for number, line in lines if line and not _is_comment(line)]
        if rows and re.fullmatch(r"sep=.", rows[0][1]):  # Excel's own hint
            self.header_lines, hint = rows.pop(0)
            self.separator = hint[-1]
        else:
            self._vote([line for _, line in rows], name)
        self._find_header(name, rows, text.split("\n", _SAMPLE_ROWS))

    def _vote(self, rows: list[str], name: str) -> None:
        for separator in ";,":
            rows_with = [row for row in rows if separator in row and "\t" not in row]
            evident = any(self._own_separator(row) == separator for row in rows_with)
            if 2 * len(rows_with) > len(rows) and (evident or ".csv" in os.path.basename(name).lower()):
                self.separator = separator
                return

    def _own_separator(self, line: str) -> str | None:
        if "\t" in line:
            return "\t"
        if match := _SEPARATOR.search(line):
            return match[1] or match[2]
        return "," if len(line) > 2 and line[0] == line[-1] == '"' else None

    def _find_header(self, name: str, rows: list[tuple[int, str]], lines: list[str]) -> None:
        for index, (number, row) in enumerate(rows[:_HEADER_ROWS]):
            line = lines[number - 1]  # unstripped, since the first title may be empty
            separator = self.separator or next((mark for mark in "\t,;，；" if mark in row), None)
            cells = [cell.lstrip("#").lower() for cell in _cells(line, separator)]
            if any(parse_count(cell) is not None for cell in cells[1:]):
                return
            word, count, tag = (
                next((column for column, cell in enumerate(cells) if cell in titles), -1)
                for titles in (_WORD_TITLES, _COUNT_TITLES, _TAG_TITLES)
            )
            if max(count, tag) > 0 or (word >= 0 and max(count, tag) >= 0):
                if word < 0 and 0 in (count, tag) and separator:
                    raise InputError(f"{name}: line {number}: the header names no column `word`")
                # With spaces alone, "word count" may head rows whose words hold spaces themselves.
                if word >= 0 and (separator or word > 0 or len(cells) > 3):
                    self.columns, self.separator = [word, count, tag], separator
                if separator or word >= 0 or not self.phrases:
                    self.header_lines = number
                    return
            below = [_cells(row, separator)[1:2] for _, row in rows[index + 1 : index + 4]]
            counted = below and all(cell and parse_count(cell[0]) is not None for cell in below)
            if index == 0 and separator and counted and any(cells[1:2]) and not is_tag(cells[1]):
                self.header_lines = number  # titles we do not know, over a column of counts
                return

    def parse(self, line: str) -> Entry | None:
        row = line.strip()
        if not row or _is_comment(row):
            return None
        if "#" in row:
            row = re.split(r"\s#\s", row, maxsplit=1)[0].rstrip()
        if self.separator and row[0] == '"' and row.count('"') == 1 and row[1:] and self.separator not in row:
            raise RowError("a quoted cell goes on in the next line, which a word cannot")
        if self.columns:
            cells = _cells(line, self.separator)
            named = [cells[column] if 0 <= column < len(cells) else "" for column in self.columns]
            if named[0] and named[1] and parse_count(named[1]) is None:
                raise RowError(f"the count {named[1][:20]!r} is not a number")
            return parse_cells(named, self.phrases)
        separator = self.separator if self.separator and self.separator in row else self._own_separator(row)
        if separator and row != separator:
            return parse_cells(_cells(row, separator), self.phrases)
        return parse_spaced(row, self.phrases)


def read_word_list(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    errors: str = "strict",
    phrases: bool = False,
) -> WordList:
    """The entries of a word list.

    With `phrases`, whatever stands before the count and the tag is the word, spaces and all. Without, a
    space may stand in a word only where no mistake is likely: in a cell of its own, or in a foreign name.
    """
    name = display_name(path)
    result = WordList([], [], [])
    texts = read_texts(path, encoding=encoding, errors=errors)
    head = ""
    while head.count("\n") < _SAMPLE_ROWS and (more := next(texts, "")):
        head += more
    layout = _Layout(head, name, phrases)
    skipped = layout.header_lines  # lines so far that gave no entry
    tag_names: dict[int, str] = {}
    for text in itertools.chain([head.split("\n", skipped)[-1]], texts):
        start = 0
        while start < len(text):
            if not layout.columns:
                start = read_plain_rows(text, start, *result, tag_names)
            if start == len(text):
                break
            end = text.index("\n", start)
            line, start = text[start:end], end + 1
            try:
                entry = layout.parse(line)
                if entry and len(entry[0]) > MAX_WORD_LENGTH:
                    raise RowError(f"the word is longer than {MAX_WORD_LENGTH} characters")
            except RowError as error:
                number = skipped + len(result.words) + 1
                raise InputError(f"{name}: line {number}: {error}: {line.strip()[:60]!r}") from None
            if entry is None:
                skipped += 1
            else:
                result.words.append(entry[0])
                result.counts.append(entry[1])
                result.tags.append(entry[2])
    return result

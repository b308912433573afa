"""Find the word, the count and the tag in one row, as far as the row alone can tell."""

from __future__ import annotations

import re

from fastseg.files.wordlists.cells import NUMBER, has_han, is_pronunciation, is_tag, parse_count, split_cells
from fastseg.files.wordlists.entries import Entry, RowDoubt, RowError

# A comma after a digit is more likely part of a number, such as 4,200, than a separator.
_SEPARATOR = re.compile(
    r"""(?<=[^\d\s,;，；]) \s* ([,;，；]) \s* "? (?: [0-9.]+ "? \s* (?:\1|$) | \1 )
      | (?<=[^ -~，；]) ([,;]) \s* [a-z]{1,3} (?: \2 \d+ )* $""",
    re.VERBOSE,
)
_HANLP_TAG = re.compile("n[a-z]{1,3}|g[bcgimp]c?")


def is_comment(line: str) -> bool:
    """`# a remark` is a comment, while `#include`, `#话题#` and `#define 12` are entries."""
    if not line.startswith(("#", "//")):
        return False
    _, *rest = line.split()
    if rest and parse_count(rest[0]) is not None:
        return len(rest) > 2 or (len(rest) == 2 and not is_tag(rest[1]))
    return bool(rest) or (len(line) > 2 and not line.strip("#/-=*"))


def without_comment(line: str) -> str:
    row = line.strip()
    if "#" not in row and "//" not in row:
        return row
    return "" if is_comment(row) else re.split(r"\s#\s", row, maxsplit=1)[0].rstrip()


def own_separator(row: str) -> str | None:
    if "\t" in row:
        return "\t"
    if match := _SEPARATOR.search(row):
        return match[1] or match[2]
    return "," if len(row) > 2 and row[0] == row[-1] == '"' else None


def checked_entry(word: str, count: float | None, tag: str | None) -> Entry:
    if count is not None and not 0 <= count < float("inf"):
        raise RowError("the count must be a finite number, not below 0")
    return word, count, tag


def not_a_count(field: str, *entries: Entry) -> RowDoubt:
    return RowDoubt(f"the count {field[:20]!r} is not a number", *entries)


def _of_several_tags(word: str, fields: list[str]) -> Entry | None:
    """HanLP's `v 20 vn 8` gives the sum and the commonest tag, and LTP's `v n` the first tag."""
    if len(fields) > 1 and all(map(is_tag, fields)):
        return word, None, fields[0]
    if (
        len(fields) < 4
        or len(fields) % 2
        or not re.fullmatch(r"([A-Za-z]\w* [0-9]{1,15} )+", " ".join([*fields, ""]))
    ):
        return None
    counts = list(map(float, fields[1::2]))
    return word, sum(counts), fields[2 * counts.index(max(counts))]


def _is_own_tag(word: str, field: str, phrases: bool) -> bool:
    """Whether a field straight after the word is its tag. jieba's user dictionaries may invent tags."""
    return is_tag(field) or (phrases and not word[-1].isascii() and bool(re.fullmatch("[a-z_]+", field)))


def parse_cells(cells: list[str], phrases: bool) -> Entry | None:
    """A row parted by tabs or commas: the first cell is the word. An empty row gives None."""
    word, *rest = cells
    rest = [cell for cell in rest if cell and (len(cell) < 5 or not is_pronunciation(cell, word))]
    if not word:
        if rest:
            raise RowError("the word is missing")
        return None
    if len(rest) == 1 and parse_count(rest[0]) is None:
        # Hand-made files mix their separators: "word<TAB>3 n" and "word 3<TAB>n".
        rest = rest[0].split()
        *start, last = word.rsplit(None, 1)
        if len(rest) == 1 and start and has_han(start[0][-1]) and NUMBER.fullmatch(last):
            word, rest = start[0], [last, *rest]
    numbers = [number for number in map(parse_count, rest) if number is not None]
    names = [cell for cell in rest if parse_count(cell) is None]
    if names and not numbers and not names[0][0].isalpha():
        raise not_a_count(names[0], (word, None, next(filter(is_tag, names), None)))
    if len(numbers) > 1 or len(names) > 1:
        if entry := _of_several_tags(word, rest):
            return entry
        if len(names) == 2 and not numbers and is_tag(names[1]) and re.search(r"(?i)\d|^n/?an?$", names[0]):
            raise not_a_count(names[0], (word, None, names[1]))
        raise RowError(
            "expected a word, a count and a tag, but there are more columns (name them in a header)"
        )
    tag = names[0] if names else None
    if tag and not (tag[0].isalpha() and (numbers or phrases or is_tag(tag) or cells[1] == "")):
        raise RowError("expected a count after the word")
    return checked_entry(word, numbers[0] if numbers else None, tag)


def parse_spaced(row: str, phrases: bool) -> Entry:
    """A row parted by spaces. It is read from the right, since the word may hold spaces too."""
    fields = row.rsplit(None, 2)
    if len(fields) == 1:
        word, _, mark = row.rpartition("/")
        is_tagged = word and has_han(word[-1]) and is_tag(mark) and (mark[1:] or mark in "nva")
        return (word, None, mark) if is_tagged else (row, None, None)
    first, *rest = row.split()
    if (has_han(first) or len(rest) > 3) and (entry := _of_several_tags(first, rest)):
        return entry
    if first[0] == "'" and len(rest) == 1 and is_pronunciation(first, rest[0]):
        return rest[0], None, None  # from Sogou
    last = fields[-1]
    before_last = row[: -len(last)].rstrip()
    word, count, tag = row, parse_count(last), None
    if count is not None:
        word = before_last
        if len(fields) == 3 and _is_tag_before_count(fields[0], fields[1]):
            word, tag = fields[0], fields[1]
    elif len(fields) == 3 and last[0].isalpha() and (count := parse_count(fields[1])) is not None:
        word, tag = fields[0], last
    elif _is_own_tag(before_last, last, phrases):
        word, tag = before_last, last
    if not phrases and len(word.split()) > 1 and has_han(word):
        raise RowError("expected `word`, `word count` or `word count tag`")
    if len(word) > 2 and word[0] == word[-1] == '"':
        word = word[1:-1].strip() or word
    return checked_entry(word, count, None if tag and tag[4:] and is_pronunciation(tag, word) else tag)


def _is_tag_before_count(word: str, field: str) -> bool:
    """HanLP's order. After a Latin word the field may well be part of it, as in `Vitamin a 20`."""
    if word[-1].isascii():
        return field in ("n", "nr", "ns", "nt", "nx", "nz")
    return is_tag(field) or bool(_HANLP_TAG.fullmatch(field))


def parse_row(row: str, separator: str | None, phrases: bool) -> list[Entry]:
    """A row with no comment, of a file whose rows are mostly parted by `separator`."""
    check_quotes(row, separator)
    separator = separator if separator and separator in row else own_separator(row)
    if separator and row != separator:
        entry = parse_cells(split_cells(row, separator), phrases)
        return [entry] if entry else []
    return [parse_spaced(row, phrases)]


def check_quotes(row: str, separator: str | None) -> None:
    if separator and row[0] == '"' and row.count('"') == 1 and row[1:] and separator not in row:
        raise RowError("a quoted cell goes on in the next line, which a word cannot")

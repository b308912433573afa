"""Find the word, the count and the tag in one row of a word list."""

from __future__ import annotations

import re

Entry = tuple[str, float | None, str | None]

_NUMBER = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[, '\xa0\u202f]\d{3})+(?:\.\d+)?")
_DECIMAL_COMMA = re.compile(r"\d+,\d+")
_HAN = re.compile(r"[\u3400-\u9fff\U00020000-\U0003ffff]")
_MAX_NUMBER_LENGTH = 100
# Peking University's tags with jieba's and ICTCLAS's refinements, the Universal ones, and the Treebank's.
_TAG = re.compile(
    r"[a-z]|[abdmnrtvy]g|[ABDMNRTVY]g|a[dln]|[bd][fl]|mq|n[lrstxwz][a-z]?|nrfg|n[1-9]|q[tv]|r[ryz]"
    r"|u[a-z]|ude[123]|v[dfilnqx]|w[a-z]|zg|eng|PER|LOC|ORG|TIME"
    r"|ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|N[NRT]|V[AV]|JJ"
)


class RowError(Exception):
    """What is wrong with a row. The reader adds the file and the line."""


def is_tag(field: str) -> bool:
    """Whether a field is a tag of a well-known set. After a count, any name will do."""
    return _TAG.fullmatch(field) is not None


def parse_count(field: str) -> float | None:
    if len(field) > _MAX_NUMBER_LENGTH:
        return None
    if _NUMBER.fullmatch(field):
        return float(field)
    if _GROUPED.fullmatch(field):
        return float(re.sub(r"[^\d.]", "", field))
    return float(field.replace(",", ".")) if _DECIMAL_COMMA.fullmatch(field) else None


def _entry(word: str, count: float | None, tag: str | None) -> Entry:
    if count is not None and not 0 <= count < float("inf"):
        raise RowError("the count must be a finite number, not below 0")
    return word, count, tag


def _is_own_tag(word: str, field: str, phrases: bool) -> bool:
    """Whether a field straight after the word is its tag. jieba's user dictionaries may invent tags."""
    return is_tag(field) or (phrases and not word[-1].isascii() and bool(re.fullmatch("[a-z_]+", field)))


def parse_cells(cells: list[str], phrases: bool) -> Entry | None:
    """A row parted by tabs or commas: the first cell is the word. An empty row gives None."""
    word, *rest = cells
    rest = [cell for cell in rest if cell]
    if not word:
        if rest:
            raise RowError("the word is missing")
        return None
    if len(rest) == 1 and parse_count(rest[0]) is None:
        # Hand-made files mix their separators: "word<TAB>3 n" and "word 3<TAB>n".
        rest = rest[0].split()
        *start, last = word.rsplit(None, 1)
        if len(rest) == 1 and start and _HAN.match(start[0][-1]) and _NUMBER.fullmatch(last):
            word, rest = start[0], [last, *rest]
    numbers = [number for number in map(parse_count, rest) if number is not None]
    names = [cell for cell in rest if parse_count(cell) is None]
    if len(numbers) > 1 or len(names) > 1:
        raise RowError(
            "expected a word, a count and a tag, but there are more columns (name them in a header)"
        )
    tag = names[0] if names else None
    if tag and not (tag[0].isalpha() and (numbers or phrases or is_tag(tag) or cells[1] == "")):
        raise RowError("expected a count after the word")
    return _entry(word, numbers[0] if numbers else None, tag)


def parse_spaced(row: str, phrases: bool) -> Entry:
    """A row parted by spaces. It is read from the right, since the word may hold spaces too."""
    fields = row.rsplit(None, 2)
    if len(fields) == 1:
        return row, None, None
    last = fields[-1]
    before_last = row[: -len(last)].rstrip()
    word, count, tag = row, parse_count(last), None
    if count is not None:
        word = before_last
        if len(fields) == 3 and is_tag(fields[1]) and not fields[0][-1].isascii():
            word, tag = fields[0], fields[1]  # HanLP's order
    elif len(fields) == 3 and last[0].isalpha() and (count := parse_count(fields[1])) is not None:
        word, tag = fields[0], last
    elif _is_own_tag(before_last, last, phrases):
        word, tag = before_last, last
    if not phrases and len(word.split()) > 1 and _HAN.search(word):
        raise RowError("expected `word`, `word count` or `word count tag`")
    return _entry(word, count, tag)

"""Tell what each column of a table holds, from its header or else from its cells."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from fastseg.files.wordlists import cells
from fastseg.files.wordlists.cells import has_han, is_pronunciation, is_tag, most, parse_count
from fastseg.files.wordlists.entries import Entry, RowError
from fastseg.files.wordlists.rows import checked_entry, not_a_count

Rows = Sequence[Sequence[str]]
_MAX_COLUMNS = 64  # that are looked at
LONGEST_LABEL = 8  # on average; a longer text explains the word
ENOUGH_ROWS = 5  # for a likeness between all of them not to be chance


class Columns(NamedTuple):
    """Positions, or -1 for none."""

    word: int
    count: int = -1  # type: ignore[assignment]
    tag: int = -1
    second_word: int = -1

    def __str__(self) -> str:
        roles = zip(("words", "counts", "tags", "more words"), self, strict=True)
        return ", ".join(f"{role} in column {column + 1}" for role, column in roles if column >= 0)

    def entries(self, row: Sequence[str]) -> list[Entry]:
        word, field, tag, second = (row[column] if 0 <= column < len(row) else "" for column in self)
        if not (word or second):
            if field or tag:
                raise RowError("the word is missing")
            return []
        words, count = [word for word in (word, second) if word], parse_count(field)
        label = tag if tag[:1].isalpha() else None
        if field and count is None:
            raise not_a_count(field, *((word, None, label) for word in words))
        return [checked_entry(word, count, label) for word in words]


def titled_columns(titles: Sequence[str]) -> Columns:
    titles = [title.lstrip("#").lower() for title in titles]
    word, name, count, tag = (
        next((column for column, title in enumerate(titles) if title in known), -1)
        for known in (cells.WORD_TITLES, cells.NAME_TITLES, cells.COUNT_TITLES, cells.TAG_TITLES)
    )
    return Columns(word if word >= 0 else name, count, tag)


def counts_up(numbers: Sequence[float | None]) -> bool:
    """Whether these number the rows. Some rows may be left out."""
    if len(numbers) == 1:
        return numbers[0] in (0, 1)
    return most(first is not None and second == first + 1 for first, second in itertools.pairwise(numbers))


class Column:
    """The cells of one column in a sample of the rows."""

    def __init__(self, rows: Rows, position: int) -> None:
        self.position = position
        self.cells = [row[position] for row in rows if position < len(row) and row[position]]
        self.is_full = 2 * len(self.cells) > len(rows)
        self.numbers = [parse_count(cell) for cell in self.cells]
        self.holds_numbers = most(number is not None for number in self.numbers) or (
            any(self.numbers) and all(cell[0].isdigit() and cell.isascii() for cell in self.cells)
        )
        self.holds_tags = most(map(is_tag, self.cells))
        self.holds_text = bool(self.cells) and not (self.holds_numbers or self.holds_tags)
        self.holds_han = self.holds_text and 3 * sum(map(has_han, self.cells)) > len(self.cells)
        self.mean_length = sum(map(len, self.cells)) / max(len(self.cells), 1)
        self.repeats = len(set(self.cells)) <= 0.7 * len(self.cells)

    def spells(self, words: Column, rows: Rows) -> bool:
        """Whether it holds the pronunciations of those words, or their keys in an input method."""
        if not self.cells or self.holds_han or self.holds_numbers or not words.holds_han:
            return False
        last = max(self.position, words.position)
        pairs = [(row[self.position], row[words.position]) for row in rows if last < len(row)]
        if most(is_pronunciation(*pair) for pair in pairs):
            return True
        are_keys = all(re.fullmatch(r"[a-z';]+(?: [a-z]{1,6})*", cell) for cell in self.cells)
        is_varied = len(self.cells) >= ENOUGH_ROWS and not self.repeats
        return are_keys and is_varied and not self.holds_tags and not words.repeats

    @property
    def holds_labels(self) -> bool:
        if not self.holds_text:
            return self.holds_tags
        is_short = self.mean_length <= LONGEST_LABEL or (self.repeats and not self.holds_han)
        return is_short and not most(re.search(r"[\s=、]|^zh.[A-Z]", cell) for cell in self.cells)

    @property
    def holds_row_numbers(self) -> bool:
        if self.holds_numbers:
            known = [number for number in self.numbers if number is not None]
            return counts_up(self.numbers) or (len(known) > 2 and known == sorted(set(known)))
        shapes = {re.sub(r"\d", "0", cell) for cell in self.cells}
        return len(shapes) == 1 and bool(re.fullmatch(r"[A-Za-z_-]*0{2,}", shapes.pop()))


class Table:
    """What a sample of rows says of a table."""

    def __init__(self, rows: Rows, word: int = -1) -> None:
        self.rows = rows
        width = min(max(map(len, rows)), _MAX_COLUMNS)
        self.all = [Column(rows, position) for position in range(width)]
        self.words = Column(rows, word) if word >= 0 else self._word_column()
        others = [column for column in self.all if column.cells and column.position != self.words.position]
        self.codes = [column for column in others if column.spells(self.words, rows)]
        self.others = [column for column in others if column not in self.codes]

    def _word_column(self) -> Column:
        first, *rest = [column for column in self.all if column.is_full] or self.all
        texts = [column for column in rest if column.holds_text]
        chinese = next((column for column in texts if column.holds_han), None)
        if chinese and not first.holds_han:
            is_key = first.holds_row_numbers or first.repeats or first.spells(chinese, self.rows)
            if first.holds_text and not is_key:
                return first
            if first.holds_numbers and texts[0].holds_text and chinese.repeats and not texts[0].repeats:
                return texts[0]
            first = chinese
        elif texts and first.holds_numbers and (first.holds_row_numbers or not texts[0].repeats):
            return texts[0]
        if first.repeats:  # categories may stand before their words
            for column in texts:
                if column.holds_han and not column.repeats and column.mean_length >= first.mean_length:
                    return column if column.mean_length <= LONGEST_LABEL and column.is_full else first
        return first

    @property
    def numbers(self) -> list[Column]:
        """The columns that may hold the counts, the likeliest first."""
        found = [column for column in self.others if column.holds_numbers]
        before = [column for column in found if column.position < self.words.position]
        after = [column for column in found if column not in before]
        return after + [column for column in before if not column.holds_row_numbers]

    @property
    def has_scores(self) -> bool:
        """Whether the numbers are not counts but scores with a sign, as in a list of sentiments."""
        values = [number for column in self.numbers[:1] for number in column.numbers if number]
        negative = [number for number in values if number < 0]
        return 10 * len(negative) > len(values) and (
            len(negative) > 1 or not all(map(float.is_integer, negative))
        )

    def columns(self) -> Columns:
        labels = [column for column in self.others if column.holds_labels and not column.holds_row_numbers]
        tag = next((column for column in labels if column.holds_tags), labels[0] if labels else None)
        count = -1 if self.has_scores or not self.numbers else self.numbers[0].position
        if not self.words.holds_han:  # a glossary may start with the foreign term
            for column in self.others:
                if column.holds_han and not column.repeats and 3 <= column.mean_length <= LONGEST_LABEL:
                    return Columns(self.words.position, count, -1, column.position)
        return Columns(self.words.position, count, tag.position if tag else -1)

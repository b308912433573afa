"""What reading a list gives: its entries, the form that it was taken to have, and any doubts."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from fastseg.limits import MAX_WORD_LENGTH

Entry = tuple[str, float | None, str | None]
# A lexicon needs every count, a user's words may hold spaces, and a stop word may be any mark.
Use = Literal["lexicon", "user", "stop"]


class RowError(Exception):
    """What is wrong with a row. The reader adds the file and the line."""


class RowDoubt(RowError):
    """A row that is wrong for a lexicon, but still gives a user's words."""

    def __init__(self, problem: str, *entries: Entry) -> None:
        super().__init__(problem)
        self.entries = list(entries)


class WordList(NamedTuple):
    """Parallel lists in the file's order. A word that is listed twice is here twice."""

    words: list[str]
    counts: list[float | None]
    tags: list[str | None]


class Form(NamedTuple):
    """How to read each line of a text."""

    name: str
    parse: Callable[[str], list[Entry]]
    plain_mark: str = ""  # if `word 12 tag` means what it seems to, what else may part such a row
    start: int = 0  # the offset of the first line after any header
    doubt: str = ""


class Reading:
    def __init__(self, name: str, use: Use) -> None:
        self.name, self.use = name, use
        self.entries = WordList([], [], [])
        self.encoding = self.form = ""
        self.doubts: list[str] = []

    def add(self, word: str, count: float | None = None, tag: str | None = None) -> None:
        if len(word) > MAX_WORD_LENGTH:
            raise RowError(f"the word is longer than {MAX_WORD_LENGTH} characters")
        self.entries.words.append(word)
        self.entries.counts.append(count)
        self.entries.tags.append(tag)

"""What reading a list gives, and the rules for words and counts that all forms share."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from fastseg.files.wordlists.cells import RowError, parse_count
from fastseg.limits import MAX_WORD_LENGTH

# A lexicon needs every count, a stop word may be any mark, and the drop-in reads as jieba does.
Use = Literal["lexicon", "user", "stop", "jieba"]
Row = Sequence[str]  # a word, then perhaps its count, its tag and one of FLAGS; "" stands for none
FLAGS = ("forced", "weighted", "removed")
INVISIBLE = "\0\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\ufeff"
THOUSAND_OR_FRACTION = re.compile(r"[1-9]\d{0,2}\.\d{3}")


class WordList(NamedTuple):
    """Parallel lists in the file's order. A word that is listed twice is here twice."""

    words: list[str]
    counts: list[float | None]
    tags: list[str | None]


class Parser(NamedTuple):
    """How to read each line of one text."""

    name: str
    parse: Callable[[str], Sequence[Row]]
    plain_mark: str = ""  # what parts `word 12 tag`, if such a row means just that
    start: int = 0  # the offset after any header
    is_exact: bool = False  # nothing is trimmed, and no line is a comment
    is_full: Callable[[str], bool] = lambda line: False  # it fills a header's columns, so a # is text


class Reading:
    def __init__(self, name: str, use: Use) -> None:
        self.name, self.use = name, use
        self.entries = WordList([], [], [])
        self.flags: dict[int, str] = {}  # of the entries that have their own
        self.encoding = self.form = self.place = ""
        self.line = 0
        self.lost_counts: list[str] = []
        self._negative: list[tuple[str, str]] = []  # each such count, after its place
        self._dotted: list[tuple[str, str]] = []

    def where(self) -> str:
        return self.place + f"line {self.line}: " * bool(self.line)

    def remark(self) -> str:
        more = f" (and {len(self.lost_counts) - 1:,} more)" * (len(self.lost_counts) > 1)
        return (
            self.lost_counts[0] + more
            if self.lost_counts
            else ""
            if self.entries.words
            else "it holds no words"
        )

    def add(self, word: str, field: str = "", tag: str = "", flag: str = "") -> None:
        word = word.strip()  # quotes may have kept some
        if len(word) > MAX_WORD_LENGTH:
            raise RowError(f"the word is longer than {MAX_WORD_LENGTH} characters")
        if not word and (field or tag):
            raise RowError("the word is missing")
        if word and not (flag == "removed" and self.use in ("lexicon", "stop")):
            if flag in FLAGS:
                self.flags[len(self.entries.words)] = flag
            self.entries.counts.append(self._count(field) if field and self.use != "stop" else None)
            self.entries.words.append(word)
            self.entries.tags.append(tag or None)

    def _count(self, field: str) -> float | None:
        count = parse_count(field)
        if count is None or math.isinf(count):
            self._lose(f"{field[:30]!r} is not a count", "mend it, or name the columns with --list-form")
            return None
        if count < 0:
            self._negative.append((self.where(), field))
        elif "." in field and THOUSAND_OR_FRACTION.fullmatch(field):
            self._dotted.append((self.where(), field))
        return count

    def check_counts(self) -> None:
        """What only all the counts together can show."""
        self.place, self.line, counts = "", 0, self.entries.counts
        if len(self._negative) == 1 and self._negative[0][1][1:].isdecimal():
            raise RowError("{}the count {} is below 0".format(*self._negative[0]))
        if self._negative:  # they are scores, as of sentiments
            counts[:] = [None] * len(counts)
        elif self._dotted:
            dotted = Counter(float(field) for _, field in self._dotted)
            others = Counter(filter(None, counts)) - dotted
            if others and all(map(float.is_integer, others)):
                where, field = self._dotted[0]
                self._lose(
                    f"{where}the count {field} may be {field.replace('.', '')} or {field}0", "write one"
                )
                counts[:] = [None if count in dotted else count for count in counts]

    def _lose(self, problem: str, advice: str) -> None:
        """A user's word does without its count."""
        if self.use == "lexicon":
            raise RowError(f"{problem}: {advice}")
        self.lost_counts.append(f"{self.where()}{problem}, so the word has none")

    def drop_total(self, first: int) -> None:
        """The last row of a table that starts at this entry, if it is a spreadsheet's sum of the others."""
        words, counts, _ = self.entries
        is_named = len(words) > first + 2 and words[-1].lower() in (
            "total",
            "sum",
            "合计",
            "总计",
            "合計",
            "總計",
        )
        if is_named and counts[-1] == sum(filter(None, counts[first:-1])):
            for column in self.entries:
                column.pop()

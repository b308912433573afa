"""Checks the user's words and patterns, and keeps the record of them that travels with a Segmenter."""

from __future__ import annotations

import math

from fastseg.errors import SettingError
from fastseg.limits import MAX_WORD_LENGTH

TYPE_CHECKING = False
if TYPE_CHECKING:
    import re
    from collections.abc import Iterable

# The flags of engine/scan/_user_words.pxd.
FLAGS = {"forced": 1, "weighted": 2, "removed": 4, "stop": 8}
_DEFAULT_STRENGTH = 8
Entry = tuple[str, str, "float | None", "str | None"]  # word, flag name, frequency, tag


def checked_word(word: str) -> str:
    """The word without whitespace around it."""
    if not isinstance(word, str):
        raise TypeError(f"a word must be a str, not {type(word).__name__}")
    word = word.strip()
    if not word or "\n" in word or "\r" in word:
        raise SettingError(f"a word must hold one line of text, not {word[:40]!r}")
    if len(word) > MAX_WORD_LENGTH:
        raise SettingError(f"the word {word[:20]}... is longer than {MAX_WORD_LENGTH} characters")
    return word


def strength(frequency: float | None) -> int:
    """How hard a weighted word pulls. A count of about 50 is worth as much as none."""
    if frequency is None:
        return _DEFAULT_STRENGTH
    if not 0 <= frequency < math.inf:
        raise SettingError(f"a word's frequency must be a number from 0 up, not {frequency}")
    return min(round(6 + math.log1p(frequency) / 2), 2 * _DEFAULT_STRENGTH)


def compiled_patterns(patterns: Iterable[str | re.Pattern[str]]) -> list[re.Pattern[str]]:
    import re

    compiled = []
    for pattern in [patterns] if isinstance(patterns, str | re.Pattern) else patterns:
        try:
            compiled.append(re.compile(pattern))
        except (re.error, OverflowError, RecursionError) as error:
            raise SettingError(f"the pattern {pattern!r} is not a regular expression: {error}") from None
    return compiled


def pattern_spans(patterns: list[re.Pattern[str]], text: str) -> list[int]:
    """Start, end, start, end... of the matches, less outer whitespace. The leftmost, then longest, wins."""
    found = []
    for pattern in patterns:
        for match in pattern.finditer(text):
            if length := len(match[0].strip()):
                found.append((match.end() - len(match[0].lstrip()), -length))
    spans = [0]
    for start, negative_length in sorted(found):
        if start >= spans[-1]:
            spans += start, start - negative_length
    return spans[1:]

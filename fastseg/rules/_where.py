"""Conditions on one edge, and how a rule file spells them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from fastseg.errors import SettingError
from fastseg.rules._arcs import ADDED
from fastseg.tokens import KINDS

Values = str | Iterable[str] | None

FIELDS = ("text", "kind", "length", "regex", "tag")  # the cheapest test first
ANY = "any"
KEYWORDS = ("after", "before", "inside", "across", "as", "+", ANY)
_QUOTED = r'"(?:[^"]|"")*"'
_VALUE = re.compile(rf'{_QUOTED}|[^"|]+')
_VALUES = re.compile(rf"(?:{_VALUE.pattern})(?:\|(?:{_VALUE.pattern}))*")
_FIELD = re.compile(r"([A-Za-z_.]*)([!！]?)[=＝](.*)", re.DOTALL)
_MISTYPED = re.compile("[^+＋|][+＋][^+＋|]|.｜|｜.")
_LENGTHS = re.compile(r"([0-9]{1,9})(-([0-9]{0,9}))?")


class Condition(NamedTuple):
    """Holds when the field has one of the values or, if negated, none."""

    field: str
    negated: bool
    values: tuple[str, ...]

    def __str__(self) -> str:
        spelt = "|".join(map(quoted, self.values))
        return spelt if self[:2] == ("text", False) else f"{self.field}{'!' * self.negated}={spelt}"


class Where:
    """Conditions that an edge must all meet. A list gives alternatives; no condition matches any edge.

    `tag="n*"` matches by prefix, `length` is a number or a range such as "2-4" or "3-", and `regex` must
    match the whole edge.
    """

    def __init__(
        self,
        text: Values = None,
        *,
        tag: Values = None,
        kind: Values = None,
        length: int | str | None = None,
        regex: str | None = None,
        not_text: Values = None,
        not_tag: Values = None,
        not_kind: Values = None,
        not_length: int | str | None = None,
        not_regex: str | None = None,
    ) -> None:
        given = (text, not_text), (kind, not_kind), (length, not_length), (regex, not_regex), (tag, not_tag)
        self._conditions = [
            _checked(field, negated, values)
            for field, both in zip(FIELDS, given, strict=True)
            for negated, values in zip((False, True), both, strict=True)
            if values is not None
        ]

    def __str__(self) -> str:
        return " ".join(map(str, self._conditions)) or ANY

    def __repr__(self) -> str:
        return f"<Where {self}>"

    def _values(self, field: str) -> tuple[str, ...]:
        """The values of which a matching edge must have one; none if it need not."""
        return next((values for *key, values in self._conditions if key == [field, False]), ())


def parse_where(words: list[str], strict: bool) -> Where:
    conditions: dict[str, Any] = {}
    for word in words:
        if word == ANY:
            continue
        named = _FIELD.fullmatch(word)
        field, negated, spelt = named.groups() if named else ("text", "", word)
        if field not in FIELDS:
            raise SettingError(
                f"unknown condition {word!r}: use {', '.join(FIELDS)} with no space around the =, "
                "or put a text in quotes"
            )
        name = f"not_{field}" if negated else field
        if name in conditions:
            raise SettingError(
                f"a second {field} for one edge, {word!r}: part alternatives with |, and quote spaces"
            )
        if field == "regex" and spelt:
            conditions[name] = unquoted(spelt)
        elif strict and _MISTYPED.search(re.sub(_QUOTED, "", spelt)):
            raise SettingError(
                f"{word!r} would be one text: join edges with + between spaces, part alternatives with a "
                "narrow |, or put the text in quotes"
            )
        elif _VALUES.fullmatch(spelt):
            conditions[name] = list(map(unquoted, _VALUE.findall(spelt)))
        else:
            raise SettingError(f"{word!r} has an empty value, or quotes around only part of one")
    return Where(**conditions)


def quoted(value: str) -> str:
    if value in KEYWORDS or re.search(r'[\s"|=＝]|^[#＃“]', value) or _MISTYPED.search(value):
        return '"' + value.replace('"', '""') + '"'
    return value


def unquoted(spelt: str) -> str:
    if re.fullmatch("“.+”", spelt):  # a word processor's doing: the rule would silently never match
        raise SettingError(f'{spelt} has curly quotes: write straight ones, as in "{spelt[1:-1]}"')
    return spelt[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, spelt) else spelt


def check_value(field: str, value: str) -> None:
    if not isinstance(value, str):
        raise TypeError(f"a {field} must be a str, not {type(value).__name__}")
    if not value or "\n" in value or "\r" in value:
        raise SettingError(f"a {field} must hold one line of text, not {value[:40]!r}")
    if field == "kind" and value not in (*KINDS, ADDED):
        raise SettingError(f"unknown kind {value!r}: choose from {', '.join(KINDS)}, {ADDED}")
    if field == "length":
        lengths_of(value)
    if field == "regex":
        try:
            re.compile(value)
        except (re.error, OverflowError, RecursionError, ValueError) as error:
            raise SettingError(f"{value!r} is not a regular expression: {error}") from None


def _checked(field: str, negated: bool, given: Any) -> Condition:
    if field == "length" and isinstance(given, int):
        given = str(given)
    values = (given,) if isinstance(given, str) or field == "regex" else tuple(given)
    if not values:
        raise SettingError(f"the list of values for {field} is empty")
    for value in values:
        check_value(field, value)
    return Condition(field, negated, values)


def lengths_of(value: str) -> range:
    if found := _LENGTHS.fullmatch(value):
        least, dash, most = found.groups()
        if lengths := range(max(int(least), 1), int(most or (2**62 if dash else least)) + 1):
            return lengths
    raise SettingError(f"a length is a number from 1 up or a range such as 2-4 or 3-, not {value!r}")

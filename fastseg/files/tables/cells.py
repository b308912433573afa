"""A cell's value as text and as JSON. Readers give the plain Python values; an empty cell is None or ""."""

from __future__ import annotations

import datetime
import decimal
import math
import re
from collections.abc import Callable, Sequence
from json.encoder import encode_basestring
from typing import Any

Cell = Any
_EXACT_IN_FLOAT = 2**53
_FORMULA_STARTS = frozenset("=+-@")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:[a-z]{1,6}\b)?"
_NUMERIC = r"[-+\d.,:/%$¥￥€() e]"
_PLAIN_NUMBER = r"(?=.{,11}$)(?:0|[1-9][0-9]*)(?:\.[0-9]*[1-9])?$"  # Excel shows it just the same
# What Excel takes for a number, a date, a time, a truth or an error.
_is_misread = re.compile(
    rf"(?!{_PLAIN_NUMBER})(?=\D{{,12}}\d)(?:{_NUMERIC}{{1,40}}|(?:{_NUMERIC}|[ap]m|{_MONTH}){{1,40}})"
    r"|true|false|#[a-z/0]+[!?]|#n/a",
    re.IGNORECASE,
).fullmatch


class Literal(str):
    """JSON that is written as it is. A number is read as one, since a float would change 1.10 and 1e400."""

    __slots__ = ()


class Long:
    """The kind of an integer that a float would change."""


def as_text(value: Cell) -> str:
    if isinstance(value, str):
        return value
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, dict | list | tuple):
        return as_json(value)
    if isinstance(value, datetime.timedelta):
        return _duration(value)
    if isinstance(value, decimal.Decimal):
        return format(value, "f")
    if isinstance(value, bytes):
        return value.decode("utf-8", "backslashreplace")
    return str(value)


def _duration(value: datetime.timedelta) -> str:
    """In hours, as a spreadsheet shows it."""
    hours, rest = divmod(abs(value), datetime.timedelta(hours=1))
    return f"{'-' * (value.days < 0)}{hours}{str(rest)[1:]}"


def _on_one_line(json: str) -> str:
    """JSON allows these raw, but str.splitlines and some editors end a line at them."""
    return json.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")


def _json_speller(cells: Sequence[Cell]) -> Callable[[Cell], str]:
    kinds = set(map(type, cells))
    return encode_basestring if kinds == {str} else str if kinds <= {int, Literal} else as_json


def as_json_lines(columns: dict[str, Sequence[Cell]]) -> str:
    """An object for each row. It goes a column at a time, so that no Python runs for a string."""
    line = "{" + ", ".join(as_json(name).replace("%", "%%") + ": %s" for name in columns) + "}\n"
    spelt = (map(_json_speller(own), own) for own in columns.values())
    return _on_one_line("".join(map(line.__mod__, zip(*spelt, strict=True))))


def as_json(value: Cell) -> str:
    if type(value) is str:
        return _on_one_line(encode_basestring(value))
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Literal | int | float | decimal.Decimal):
        return as_text(value)
    if isinstance(value, dict):
        return "{" + ", ".join([f"{as_json(str(key))}: {as_json(item)}" for key, item in value.items()]) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(as_json, value)) + "]"
    return as_json(as_text(value))


def as_number(value: Literal) -> int | float | str:
    """The number, or its text if neither an int64 nor a float can hold it."""
    if value.lstrip("-").isdigit():
        return int(value) if len(value) < 21 and abs(int(value)) < 2**63 else str(value)
    if not math.isfinite(number := float(value)) or len(value) > 40:
        return number if value == "NaN" else str(value)
    try:
        return number if decimal.Decimal(repr(number)) == decimal.Decimal(value) else str(value)
    except decimal.InvalidOperation:
        return str(value)


def kind_of(value: Cell) -> type:
    if type(value) is Literal:
        value = as_number(value)
    if type(value) is int and abs(value) > _EXACT_IN_FLOAT:
        return Long if abs(value) < 2**63 else str
    return type(None if value == "" else value)


def quoted(text: str, delimiter: str) -> str:
    if delimiter in text or '"' in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def kept_as_text(text: str) -> str:
    """CSV cannot mark a cell as text. Whitespace before it does, and `split()` gives the same tokens."""
    if (first := text[:1]) in _FORMULA_STARTS:
        return " " + text
    if "\u3000" < text < "\uff00" or (text.isalpha() and first not in "tTfF"):
        return text
    return "\t" + text if (first == "0" != text and text.isdecimal()) or _is_misread(text) else text


def encoded(text: str) -> bytes:
    """A lone surrogate can only have come from a JSON escape, and goes back as one."""
    return text.encode("utf-8", "backslashreplace")

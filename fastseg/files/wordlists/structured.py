"""Lists in JSON, in JSON Lines or as a Python literal, as the tables that they hold."""

from __future__ import annotations

import contextlib
import re
import warnings
from collections.abc import Iterator
from typing import Any

from fastseg.files.wordlists.cells import RowError
from fastseg.files.wordlists.tables import has_word_title
from fastseg.limits import MAX_JSON_DEPTH, MAX_JSON_VALUES, MAX_LITERAL_LENGTH

# `[微笑]` and a lone `[` are words, so the start must show a string, or a number and a comma.
_BEFORE = r"(?:(?:#|//).*\n){0,100}\s*(?:\w+\s*=\s*)?(?:\w+(?=\())?"  # comments, `WORDS = ` or `Counter`
_START = _BEFORE + r"""([\[{(][\s\[{(]*(?:["']|\d+\]?,)|'.+',?\n|[\[{]{9})"""
_NESTED = (list, tuple, set, dict)
Table = list[list[Any]]


def _load(text: str) -> Any:
    import ast
    import json

    if sum(map(text.count, ",\n")) > 2 * MAX_JSON_VALUES or sum(map(text.count, "[{")) > MAX_JSON_VALUES // 2:
        raise RowError(f"more than the limit of {MAX_JSON_VALUES:,} JSON values: save it as text")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        failure = error
    loaders: list[Any] = [json.loads, ast.literal_eval] if len(text) <= MAX_LITERAL_LENGTH else [json.loads]
    for load in loaders:
        for parts in [text], text.split("\n"):
            # The parser warns of backslashes, and its own limit is a MemoryError.
            with (
                warnings.catch_warnings(),
                contextlib.suppress(ValueError, SyntaxError, TypeError, MemoryError),
            ):
                warnings.simplefilter("ignore")
                values = [load(part.strip().rstrip(",")) for part in parts if part.strip()]
                return values[0] if len(parts) == 1 else values
    raise failure


def _items(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return sorted(value, key=repr) if isinstance(value, set) else list(value)


def _is_flat(value: Any) -> bool:
    return isinstance(value, _NESTED) and not any(isinstance(item, _NESTED) for item in _items(value))


def _has_number(value: Any) -> bool:
    return _is_flat(value) and any(isinstance(item, int | float) for item in _items(value))


def _records(records: list[dict[Any, Any]]) -> Table:
    keys = list(dict.fromkeys(key for record in records for key in record))[:16]
    rows = [[record.get(key) for key in keys] for record in records]
    return rows if len(keys) == 1 else [keys, *rows]


def _is_record(value: Any) -> bool:
    """A word's, and not a category's that holds a list called `words`."""
    texts = (
        [str(key) for key, item in value.items() if isinstance(item, str)] if isinstance(value, dict) else []
    )
    return bool(texts) and (_is_flat(value) or has_word_title(texts))


def _tables(value: Any, depth: int = 1) -> Iterator[Table]:
    if depth > MAX_JSON_DEPTH:
        raise RecursionError
    items = _items(value) if isinstance(value, _NESTED) else [value]
    nested = [item for item in items if isinstance(item, _NESTED)]
    keys = [str(key) for key in value] if isinstance(value, dict) else []
    mappings = [item for item in nested if isinstance(item, dict)]
    if all(map(str.isdecimal, keys)) and not (keys and _has_number(value)):  # a list, or pandas' index
        if items and all(map(_is_record, items)):
            yield _records(items)
            return
        if nested and not mappings and all(map(_is_flat, items)):
            yield [list(item) for item in items]
            return
        yield [[item] for item in items if not isinstance(item, _NESTED)]
    elif isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):  # pandas' "split"
        yield [value["columns"], *(row for row in value["data"] if isinstance(row, list))]
        return
    elif table := _table_of_mapping(value, keys, items):
        yield table
        return
    for item in nested:  # the keys are categories or a wrapper, and no words
        yield from _tables(item, depth + 1)


def _table_of_mapping(value: dict[Any, Any], keys: list[str], items: list[Any]) -> Table | None:
    has_titles = len(keys) < 9 and has_word_title(keys)
    if _is_flat(value):
        return _records([value]) if has_titles and _is_record(value) else list(map(list, value.items()))
    if has_titles and keys[1:] and all(map(_is_flat, items)) and len(set(map(len, items))) == 1:
        return [keys, *map(list, zip(*map(_items, items), strict=True))]  # a list for each column
    if not all(map(_has_number, items)):
        return None
    if all(isinstance(item, dict) and "".join(map(str, item)).isascii() for item in items):
        return _records([{"word": key, **item} for key, item in value.items()])
    are_fields = all(isinstance(item, list | tuple) and len(item) < 3 for item in items)
    return [[key, *item] for key, item in value.items()] if are_fields else None


def structured_tables(text: str, name: str) -> list[Table] | None:
    """None if the text is in none of these forms."""
    is_named = re.search(r"(?i)\.jsonl?(?:\.\w+)?$", name)
    is_json = re.match(
        r"\s*[\[{]" if is_named else r'\s*(?:[\[{][\s\[{]*"[^"\n]+"\s*[,:]|(?:\[\]|\{\})\s*$)', text
    )
    if not ((start := re.match(_START, text)) or is_json):
        return None
    offset = start.start(1) if start else 0
    try:
        tables = _tables(_load("\n" * text.count("\n", 0, offset) + text[offset:]))
        return [
            [[None if isinstance(cell, _NESTED) else cell for cell in row] for row in rows] for rows in tables
        ]
    except RecursionError:
        raise RowError(f"nested deeper than the limit of {MAX_JSON_DEPTH} for a word list") from None
    except ValueError as error:
        if is_json:
            raise RowError(f"invalid JSON: {error}") from None
        return None

"""Lists in JSON, in JSON Lines or as a Python literal, in the shapes that scripts and pandas save."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from typing import Any

from fastseg.files.wordlists.cells import has_han
from fastseg.files.wordlists.columns import Columns, Table, titled_columns
from fastseg.files.wordlists.entries import Reading, RowDoubt, RowError
from fastseg.limits import MAX_JSON_DEPTH, MAX_JSON_VALUES, MAX_LITERAL_LENGTH

# `[微笑]` and a lone `[` are words, so the start must show a string, or a number and a comma.
_START = re.compile(r"""\s*(?:\w+\s*=\s*)?(?:[\w]+\()?(?:[\[{(]\s*){1,1000}(?:u?["']|\d+,|[\[{])""")
_SURE_START = re.compile(r"""[\s\[{]+"[^"\n]+"\s*[,:]""")
_SAMPLE_ROWS = 200
_CONTAINERS = (list, tuple, set, dict)


def _load(text: str) -> tuple[str, Any]:
    import json

    if (
        sum(map(text.count, ",[{\n")) > 2 * MAX_JSON_VALUES
        or sum(map(text.count, "[{")) > MAX_JSON_VALUES // 2
    ):
        raise RowError(f"more than the limit of {MAX_JSON_VALUES:,} JSON values: save it as text")
    try:
        return "JSON", json.loads(text)
    except json.JSONDecodeError as error:
        failure = error
    try:
        if failure.msg == "Extra data":
            return "JSON Lines", [json.loads(line) for line in text.split("\n") if line.strip()]
        if len(text) <= MAX_LITERAL_LENGTH:
            import ast

            source = re.sub(r"^(?:\w+\s*=\s*)?(?:\w+(?=\())?", "", text.strip())
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # of backslashes
                return "a Python literal", ast.literal_eval(source)
    except (ValueError, SyntaxError, TypeError, MemoryError):  # the last is the parser's own limit
        pass
    raise failure


def _text(value: Any) -> str:
    return (
        "" if value is None or isinstance(value, _CONTAINERS) else " ".join(str(value).strip().splitlines())
    )


def _items(value: Any) -> list[Any]:
    if isinstance(value, dict):
        return list(value.values())
    return sorted(value, key=repr) if isinstance(value, set) else list(value)


def _is_flat(value: Any) -> bool:
    return not any(isinstance(item, _CONTAINERS) for item in _items(value))


def _is_indexed(mapping: dict[Any, Any]) -> bool:
    return all(str(key).isdigit() for key in mapping)


Found = tuple[list[str], list[list[Any]]]  # titles, if there are any, and rows


def _of_records(records: list[dict[Any, Any]]) -> Found:
    keys = list(dict.fromkeys(key for record in records[:_SAMPLE_ROWS] for key in record))
    titles = list(map(str, keys))
    named = [keys[column] for column in titled_columns(titles) if column >= 0]
    keys = list(dict.fromkeys(named + keys[:8]))
    return list(map(str, keys)), [[record.get(key) for key in keys] for record in records]


def _tables_of_mapping(value: dict[Any, Any], depth: int) -> Iterator[Found]:
    keys, items = list(map(str, value)), _items(value)
    nested = [item for item in items if isinstance(item, _CONTAINERS)]
    word = titled_columns(keys).word
    if isinstance(titles := value.get("columns"), list) and isinstance(rows := value.get("data"), list):
        yield list(map(str, titles)), [row for row in rows if isinstance(row, list)]  # pandas' "split"
    elif _is_indexed(value) and not all(isinstance(item, int | float) for item in items):
        yield from _tables(items, depth)
    elif not nested:
        is_record = word >= 0 and isinstance(items[word], str) and not any(map(has_han, keys[:word]))
        is_record = is_record and len(keys) <= 8 and has_han(items[word])
        yield _of_records([value]) if is_record else (["word", ""], list(map(list, value.items())))
    elif (
        len(nested) == len(items)
        and all(map(_is_flat, nested))
        and word >= 0
        and len(keys) > 1
        and (
            len(set(map(len, nested))) == 1
            and all(not isinstance(item, dict) or _is_indexed(item) for item in nested)
        )
    ):
        yield keys, list(map(list, zip(*map(_items, nested), strict=True)))  # a list for each column
    elif all(isinstance(item, dict) and _is_flat(item) and not _is_indexed(item) for item in items) and (
        max(titled_columns(list(map(str, items[0])))[1:]) >= 0
    ):
        yield _of_records([{"word": key, **item} for key, item in value.items()])
    elif all(isinstance(item, list) and _is_fields(item) for item in items):
        yield ["word"], [[key, *item] for key, item in value.items()]
    else:  # categories or a wrapper, whose keys are not words
        for item in nested:
            yield from _tables(item, depth + 1)


def _is_fields(values: Any) -> bool:
    """Whether these are a word's count and tag."""
    return 0 < len(values) <= 2 and any(isinstance(item, int | float) for item in values)


def _tables(value: Any, depth: int) -> Iterator[Found]:
    if depth > MAX_JSON_DEPTH:
        raise RecursionError
    if isinstance(value, dict):
        yield from _tables_of_mapping(value, depth)
        return
    items = _items(value) if isinstance(value, _CONTAINERS) else [value]
    yield ["word"], [[item] for item in items if not isinstance(item, _CONTAINERS)]
    records = [item for item in items if isinstance(item, dict)]
    if records and (all(map(_is_flat, records)) or _has_word(records[0])):
        yield _of_records(records)
        items = [item for item in items if not isinstance(item, dict)]
    nested = [item for item in items if isinstance(item, _CONTAINERS)]
    if nested and all(isinstance(item, list | tuple) and _is_flat(item) for item in nested):
        table = Table([list(map(_text, row)) or [""] for row in nested[:_SAMPLE_ROWS]])
        if any(column.is_full and (not column.holds_text or column.repeats) for column in table.all):
            yield [], list(map(list, nested))
            return
    for item in nested:
        yield from _tables(item, depth + 1)


def _has_word(record: dict[Any, Any]) -> bool:
    """Whether a record is a word's, and not a category's that holds a list called `words`."""
    word = titled_columns(list(map(str, record))).word
    return word >= 0 and isinstance(_items(record)[word], str)


def _add_table(titles: list[str], values: list[list[Any]], reading: Reading) -> None:
    columns = titled_columns(titles)
    if max(columns.count, columns.tag) < 0 or columns.word < 0:
        sample = [list(map(_text, row)) or [""] for row in values[:_SAMPLE_ROWS]]
        columns = Columns(0) if max(map(len, values)) == 1 else Table(sample, columns.word).columns()
    for row in values:
        cells = list(map(_text, row))
        try:
            try:
                entries = columns.entries(cells)
            except RowDoubt as doubt:
                if reading.use == "lexicon":
                    raise
                entries = doubt.entries
                reading.doubts.append(f"{doubt}: {entries[0][0][:60]!r}")
            for entry in entries:
                entry[0].encode()
                reading.add(*entry)
        except (RowError, UnicodeEncodeError) as error:
            problem = error if isinstance(error, RowError) else "half of a surrogate pair"
            raise RowError(
                f"{problem}: {ascii(cells)[:60] if error is not problem else str(cells)[:60]}"
            ) from None


def read_structured(text: str, reading: Reading) -> bool:
    """Add the entries, or return False if the text is in none of these forms."""
    if text.startswith(("#", "//")) and (comments := re.match(r"(?:(?:#|//).*\n){1,100}(?=[\[{\w])", text)):
        text = "\n" * comments[0].count("\n") + text[comments.end() :]
    is_named = bool(re.search(r"\.jsonl?(?:\.\w+)?$", reading.name.lower())) and text.lstrip()[:1] in (
        "[",
        "{",
    )
    if not (is_named or _START.match(text) or (len(text) < 9 and text.strip() in ("[]", "{}"))):
        return False
    try:
        reading.form, value = _load(text)
        for titles, rows in _tables(value, 1):
            if rows:
                _add_table(titles, rows, reading)
    except RecursionError:
        raise RowError(f"nested deeper than the limit of {MAX_JSON_DEPTH} for a word list") from None
    except ValueError as error:
        if is_named or _SURE_START.match(text):
            where = f"line {error.lineno}: " if hasattr(error, "lineno") else ""
            raise RowError(f"{where}invalid JSON: {getattr(error, 'msg', error)}") from None
        return False
    return True

"""`bulk --field` on JSON Lines: add each record's tokens, and keep the rest of it as it was written."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from fastseg.cli.formats import Formatter, pieces_of, to_json
from fastseg.corpus.decoding import Block
from fastseg.errors import InputError

DEFAULT_TARGET = "tokens"


def _parse(line: str, field: str, where: str) -> dict[str, Any]:
    try:
        record = json.loads(line)
    except json.JSONDecodeError as error:
        raise InputError(f"{where}: not JSON: {error.msg} (column {error.colno})") from None
    except (ValueError, RecursionError):
        raise InputError(f"{where}: the JSON is nested too deeply, or holds too long a number") from None
    if not isinstance(record, dict):
        raise InputError(f"{where}: expected a JSON object")
    if field not in record:
        raise InputError(f"{where}: no field {field!r}; the record has {', '.join(record)[:200] or 'none'}")
    if not isinstance(record[field], str | None):
        raise InputError(f"{where}: the field {field!r} is not a string")
    return record


def _records(block: Block, field: str) -> Iterator[tuple[str, bytes, dict[str, Any] | None]]:
    """Each line's place, bytes and record. A blank line has no record."""
    for number, line in enumerate(block.utf8().splitlines(), block.line):
        where, line = f"{block.file.name}: line {number}", line.strip()
        yield where, line, _parse(line.decode(), field, where) if line else None


def field_lines(block: Block, field: str) -> bytes:
    """The texts of the field, as lines of UTF-8."""
    texts = (record[field] or "" for _, _, record in _records(block, field) if record)
    return b"\n".join(text.encode(errors="replace") for text in texts)


def with_tokens(block: Block, formatter: Formatter, field: str, target: str | None) -> Iterator[str]:
    key = to_json(target or DEFAULT_TARGET)
    for where, line, record in _records(block, field):
        if record is None:
            yield "\n"
            continue
        text = record[field]
        if target is None and DEFAULT_TARGET in record:
            raise InputError(f"{where}: the record already has a field {key}: name the new one with --into")
        if target in record:
            del record[target]
            yield to_json(record)[:-1]
        else:
            yield from pieces_of(line[:-1])
        yield f", {key}: " if record else f"{key}: "
        yield from ["null"] if text is None else formatter.json_array(text)
        yield "}\n"

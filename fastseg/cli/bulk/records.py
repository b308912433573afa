"""`bulk --field` on JSON Lines: add each record's tokens, and keep the rest of it as it was written."""

from __future__ import annotations

import itertools
import json
from array import array
from collections.abc import Iterator
from typing import Any

from fastseg.cli.bulk._json_arrays import json_arrays
from fastseg.cli.bulk.formats import STRETCH, Formatter, encoded, to_json
from fastseg.errors import InputError
from fastseg.inner import Inner
from fastseg.io.decoding import Block

DEFAULT_TARGET = "tokens"
_decode_json = json.JSONDecoder().decode


class _RecordError(Exception):
    """What is wrong with a record. The reader adds the file and the line."""


def _parse(line: bytes, field: str) -> dict[str, Any]:
    try:
        record = _decode_json(line.decode())
    except json.JSONDecodeError as error:
        raise _RecordError(f"not JSON: {error.msg} (column {error.colno})") from None
    except (ValueError, RecursionError):
        raise _RecordError("the JSON is nested too deeply, or holds too long a number") from None
    if not isinstance(record, dict):
        raise _RecordError("expected a JSON object")
    if field not in record:
        raise _RecordError(f"no field {field!r}; the record has {', '.join(record)[:200] or 'none'}")
    if not (isinstance(record[field], str) or record[field] is None):
        raise _RecordError(f"the field {field!r} is not a string")
    return record


def _read(block: Block, field: str, target: str | None) -> list[tuple[bytes, str | None]]:
    """Each line as it is to be written up to its tokens, and its text. A blank line stays empty."""
    key = to_json(target or DEFAULT_TARGET).encode(errors="backslashreplace") + b": "
    rows: list[tuple[bytes, str | None]] = []
    try:
        for line in map(bytes.strip, block.utf8().splitlines()):
            if not line:
                rows.append((b"", None))
                continue
            record = _parse(line, field)
            text = record[field]
            if target is None and DEFAULT_TARGET in record:
                raise _RecordError(f"the record already has a field {DEFAULT_TARGET!r}: pass --into NAME")
            if target in record:
                del record[target]
                line = to_json(record).encode(errors="backslashreplace")
            rows.append((b"".join((memoryview(line)[:-1], b", " if record else b"", key)), text))
    except _RecordError as error:
        raise InputError(f"{block.file.name}: line {block.line + len(rows)}: {error}") from None
    return rows


def field_lines(block: Block, field: str, target: str | None) -> bytes:
    """The texts of the field, as lines of UTF-8."""
    return b"\n".join(text.encode(errors="replace") for _, text in _read(block, field, target) if text)


def _for_kernel(text: str | None) -> bytes:
    """The text in UTF-8, or nothing if it is null, very long or holds a lone surrogate."""
    try:
        return text.encode() if text and len(text) <= STRETCH else b""
    except UnicodeEncodeError:
        return b""


def _cut_together(texts: list[str | None], formatter: Formatter) -> list[bytes | None]:
    """The JSON arrays of the texts that the kernels can take, in one call without the GIL."""
    if not formatter.is_plain:
        return [None] * len(texts)
    column = list(map(_for_kernel, texts))
    offsets = array("q", itertools.accumulate(map(len, column), initial=0))
    rows, ends, data = Inner(formatter.segmenter).cut_column(offsets, b"".join(column))
    arrays = json_arrays(memoryview(rows).cast("B").cast("q"), memoryview(ends).cast("B").cast("q"), data)
    return [tokens if text else None for text, tokens in zip(column, arrays, strict=True)]


def _written(
    rows: list[tuple[bytes, str | None]], arrays: list[bytes | None], formatter: Formatter
) -> Iterator[bytes]:
    waiting: list[bytes] = []
    for (start, text), tokens in zip(rows, arrays, strict=True):
        if not start:
            waiting.append(b"\n")
        elif tokens or text is None:
            waiting += start, tokens or b"null", b"}\n"
        elif len(text) <= STRETCH:
            waiting += start, *encoded(formatter.json_array(text)), b"}\n"
        else:
            yield from (b"".join(waiting), start)
            yield from encoded(formatter.json_array(text))
            waiting = [b"}\n"]
    yield b"".join(waiting)


def with_tokens(block: Block, formatter: Formatter, field: str, target: str | None) -> Iterator[bytes]:
    """The block's output. What the kernels can do is done at once, and the rest as it is asked for."""
    rows = _read(block, field, target)
    return _written(rows, _cut_together([text for _, text in rows], formatter), formatter)

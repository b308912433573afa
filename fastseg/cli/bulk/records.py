"""`bulk --field` on JSON Lines. A kernel reads the records; this says what is wrong with one it refuses."""

from __future__ import annotations

from fastseg.engine.output._records import RecordError, Records
from fastseg.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.files.decoding import Block

DEFAULT_TARGET = "tokens"


def _fault(line: bytes, field: str) -> str:
    import json

    try:
        record = json.loads(line.strip().decode(), parse_int=float)
    except json.JSONDecodeError as error:
        return f"not JSON: {error.msg} (column {error.colno})"
    except RecursionError:
        return "the JSON is nested too deeply"
    if not isinstance(record, dict):
        return "expected a JSON object"
    if field not in record:
        return f"no field {field!r}; the record has {', '.join(record)[:200] or 'none'}"
    if isinstance(record[field], bool | list | dict):
        return f"the field {field!r} is not a string"
    if DEFAULT_TARGET in record:
        return f"the record already has a field {DEFAULT_TARGET!r}: pass --into NAME"
    return "the JSON is nested too deeply"


def read_records(block: Block, field: str, target: str | None) -> Records:
    names = [name.encode("utf-8", "surrogatepass") for name in (field, target or DEFAULT_TARGET)]
    try:
        return block.apply(lambda data: Records(data, names[0], names[1], bool(target)))
    except RecordError as error:
        index = error.args[0]
        fault = _fault(block.utf8().split(b"\n", index + 1)[index], field)
        raise InputError(f"{block.file.name}: line {block.line + index}: {fault}") from None

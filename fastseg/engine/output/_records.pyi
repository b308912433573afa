from typing import Any

from fastseg.engine.output._format import Names
from fastseg.engine.output._json import JsonArrays
from fastseg.engine.output._texts import Texts

class RecordError(Exception): ...

class Records(Texts):
    def __init__(self, data: Any, field: bytes, target: bytes, replaces: bool) -> None: ...
    def joined(self) -> bytes: ...

class WithTokens(JsonArrays):
    def __init__(self, records: Records, key: bytes, kind_names: Names | None, **settings: Any) -> None: ...

from typing import Any

from fastseg.engine.output._format import Format, Names

class JsonArrays(Format):
    def __init__(self, kind_names: Names | None, short_escapes: bool = True, **settings: Any) -> None: ...

class JsonLines(JsonArrays): ...

from typing import Any

from fastseg.engine.output._format import Format

class Columns(Format):
    byte_ends: Any
    starts: Any
    ends: Any
    kinds: Any
    tags: Any
    def __init__(
        self, keep_whitespace: bool, with_offsets: bool, attaches_tags: bool, **settings: Any
    ) -> None: ...

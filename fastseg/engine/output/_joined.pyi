from typing import Any

from fastseg.engine.output._format import Format

class Joined(Format):
    def __init__(self, separator: bytes, may_be_spaced: bool, **settings: Any) -> None: ...

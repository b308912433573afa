from typing import Any

from fastseg.engine.output._format import Format

class Conllu(Format):
    def __init__(self, first_id: int, drops: bool, **settings: Any) -> None: ...

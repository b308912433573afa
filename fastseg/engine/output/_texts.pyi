from array import array
from collections.abc import Callable
from typing import Any

from fastseg.engine.run._engine import Engine

class Texts:
    is_guided: bool
    def __len__(self) -> int: ...
    def check(self) -> None: ...
    def guide(
        self, engine: Engine, guidance: Callable[[str], tuple[array[int], array[int] | None]]
    ) -> None: ...

class Lines(Texts):
    def __init__(self, data: Any) -> None: ...

class Cells(Texts):
    def __init__(self, data: Any, offsets: Any) -> None: ...

class Strings(Texts):
    def __init__(self, strings: list[str]) -> None: ...

from collections.abc import Callable
from typing import Any

from fastseg.engine.run._engine import Engine

class Texts:
    is_guided: bool
    def __len__(self) -> int: ...
    def check(self) -> None: ...
    def guide(
        self, engine: Engine, guidance: Callable[[str], tuple[Any, ...]], prepared: Callable[[list[str]], Any]
    ) -> None: ...

class Lines(Texts):
    def __init__(self, data: Any) -> None: ...

class Cells(Texts):
    def __init__(self, data: Any, offsets: Any) -> None: ...

class Strings(Texts):
    def __init__(self, strings: list[str]) -> None: ...

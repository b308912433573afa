from collections.abc import Iterable
from typing import Any

class Names:
    count: int
    def __init__(self, spellings: Iterable[bytes]) -> None: ...

class Rewriter: ...

class Format:
    rewriter: Rewriter | None
    cell_ends: Any
    def __init__(
        self,
        *,
        tag_names: Names | None = None,
        universal: bool = False,
        search: bool = False,
        cells: bool = False,
    ) -> None: ...

from collections.abc import Callable

class RegularRows:
    end: int
    size: int
    texts: bytes
    offsets: bytes
    def __init__(self, data: bytes, start: int, delimiter: int, width: int, column: int) -> None: ...
    def with_cells(
        self, offsets: memoryview, cells: memoryview, line_end: bytes, protect: Callable[[str], str]
    ) -> bytes: ...

from collections.abc import Callable

def count_lines(data: bytes) -> tuple[int, bool]: ...
def strings(offsets: memoryview, data: memoryview) -> list[str]: ...
def appended(
    rows: list[str],
    offsets: memoryview,
    data: memoryview,
    mark: bytes,
    end: bytes,
    spell: Callable[[str], bytes],
) -> bytearray: ...

from typing import Any

from numpy.typing import NDArray

MAX_TAGS: int
HAN: int
NUMERAL: int
DIGIT: int
LETTER: int
PUNCTUATION: int
SYMBOL: int
SPACE: int
NEWLINE: int

def fill_dictionary(table: NDArray[Any], words: list[str], profiles: NDArray[Any]) -> None: ...

class TagDictionary:
    names: tuple[str, ...]
    def __init__(
        self,
        names: tuple[str, ...],
        folded: bytes | memoryview,
        kinds: bytes | memoryview,
        dictionary: bytes | memoryview,
        profiles: bytes | memoryview,
    ) -> None: ...

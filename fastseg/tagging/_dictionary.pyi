from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

HAN: int
NUMERAL: int
DIGIT: int
LETTER: int
PUNCTUATION: int
SYMBOL: int
SPACE: int
ENDS_SENTENCE: int
CHOICES: int
OPEN_COUNT: int
NO_TAG: int
BMP: int
SUPPLEMENT: int
CHARACTER_COUNT: int

def fill_dictionary(
    table: NDArray[Any], characters: NDArray[Any], words: Iterable[str], profiles: NDArray[Any]
) -> None: ...

class TagDictionary:
    names: tuple[str, ...]
    def __init__(
        self,
        names: tuple[str, ...],
        characters: bytes | memoryview,
        dictionary: bytes | memoryview,
        profiles: bytes | memoryview,
    ) -> None: ...

class PackedWords:
    items: tuple[str, ...]
    def __init__(self, words: Iterable[str]) -> None: ...

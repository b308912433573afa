from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

MAX_TAGS: int
MAX_FEATURES: int
HAN: int
NUMERAL: int
DIGIT: int
LETTER: int
PUNCTUATION: int
SYMBOL: int
SPACE: int
NEWLINE: int

def fill_dictionary(table: NDArray[Any], words: list[str], profiles: NDArray[Any]) -> None: ...

class WordTagger:
    def __init__(
        self,
        names: tuple[str, ...],
        folded: bytes | memoryview,
        kinds: bytes | memoryview,
        dictionary: bytes | memoryview,
        profiles: bytes | memoryview,
        transitions: bytes | memoryview,
        weights: bytes | memoryview,
    ) -> None: ...
    def tag_words(self, words: Iterable[str]) -> list[str]: ...
    def pairs(self, words: Iterable[str]) -> list[tuple[str, str]]: ...
    def describe(
        self, words: Iterable[str], candidates: NDArray[Any], slots: NDArray[Any], counts: NDArray[Any]
    ) -> None: ...

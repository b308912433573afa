from collections.abc import Callable, Mapping
from typing import Any

from fastseg.jieba._phrases import Phrases
from fastseg.segmenter import Segmenter

PRECISE: int
SEARCH: int
FULL: int

class Reader:
    phrases: Phrases
    def __init__(
        self, guessing: Segmenter, make_plain: Callable[[], Segmenter], phrases: Phrases
    ) -> None: ...
    def words(self, sentence: str | bytes, guesses: bool, mode: int, threads: int) -> list[str]: ...
    def spans(self, sentence: str, guesses: bool, mode: int, threads: int) -> list[tuple[str, int, int]]: ...
    def graph(self, text: str, count_of: Callable[[str], int | None]) -> dict[int, list[int]]: ...
    def pairs(
        self, sentence: str | bytes, guesses: bool, added: Mapping[str, str], listed: Mapping[str, str]
    ) -> list[Any]: ...
    def lone_tag(self, word: str, added: Mapping[str, str], listed: Mapping[str, str]) -> str: ...

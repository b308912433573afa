from collections.abc import Iterable

from fastseg.analysis._reader import Reader

class TermList:
    keys: list[int]
    def __init__(self, terms: Iterable[str]) -> None: ...

class Finder(Reader):
    def __init__(self, terms: TermList) -> None: ...
    def counts(self) -> dict[int, int]: ...

class TokenCounter(Reader):
    total: int

LISTED: int
BARRED: int
GENERIC: int

class Vocabulary:
    def __init__(self, unknown: float) -> None: ...
    def add(self, words: str, mark: int, rarity: float = 0, separator: str = " ") -> None: ...

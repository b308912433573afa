from typing import Any

from fastseg.lexicon._tables import MappedTables

class Labeller:
    names: list[str]
    tagger: Any
    def __init__(self, mapped: MappedTables, tagger: Any) -> None: ...
    def set_user_tag(self, word: str, tag: str | None, universal_tag: str | None) -> None: ...

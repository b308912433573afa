from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from fastseg.tagging._dictionary import TagDictionary

COMMON: int
MAX_FEATURES: int
GROUPS: dict[str, range]

class Features:
    dictionary: TagDictionary
    slot_count: int
    def __init__(self, dictionary: TagDictionary, slot_count: int, without: Iterable[str] = ()) -> None: ...
    def describe(
        self, words: Iterable[str], candidates: NDArray[Any], slots: NDArray[Any], counts: NDArray[Any]
    ) -> None: ...

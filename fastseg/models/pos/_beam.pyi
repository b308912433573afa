from typing import Any

from numpy.typing import NDArray

from fastseg.models.features._keymap import KeyMap
from fastseg.models.features._templates import WeightTable

NO_LABEL: int

def history_keys(penultimate: NDArray[Any], last: NDArray[Any]) -> NDArray[Any]: ...

class Search:
    def __init__(self, table: WeightTable, places: int, keys: NDArray[Any], stops: NDArray[Any]) -> None: ...
    def tag_words(self, cuts: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]: ...
    def tag_jointly(self, symbols: NDArray[Any], words: KeyMap) -> tuple[NDArray[Any], NDArray[Any]]: ...

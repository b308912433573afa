from typing import Any

from numpy.typing import NDArray

from fastseg.kernels.features import WeightTable
from fastseg.kernels.keymap import KeyMap

def best_words(
    scores: NDArray[Any], symbols: NDArray[Any], stops: NDArray[Any], words: KeyMap, table: WeightTable
) -> NDArray[Any]: ...
def best_tags(scores: NDArray[Any], transitions: NDArray[Any], stops: NDArray[Any]) -> NDArray[Any]: ...
def mark_matches(words: KeyMap, symbols: NDArray[Any], stops: NDArray[Any], out: NDArray[Any]) -> None: ...
def mark_substrings(table: KeyMap, symbols: NDArray[Any], stops: NDArray[Any], out: NDArray[Any]) -> None: ...
def best_path(
    words: KeyMap,
    symbols: NDArray[Any],
    stops: NDArray[Any],
    unknown: float,
    unknown_step: float,
    longest_unknown: int,
) -> NDArray[Any]: ...

from typing import Any

from numpy.typing import NDArray

from fastseg.models._units import Decoder
from fastseg.models.features._keymap import KeyMap
from fastseg.models.features._templates import Templates, WeightTable

class MaxentDecoder(Decoder):
    def __init__(
        self,
        reader: Any,
        factoids: bool,
        templates: Templates,
        of_type: NDArray[Any],
        table: WeightTable,
        words: KeyMap,
    ) -> None: ...

def best_path(
    words: KeyMap,
    symbols: NDArray[Any],
    stops: NDArray[Any],
    unknown: float,
    unknown_step: float,
    longest_unknown: int,
) -> NDArray[Any]: ...

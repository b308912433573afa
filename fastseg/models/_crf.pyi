from collections.abc import Callable, Collection
from typing import Any

from numpy.typing import NDArray

from fastseg.models._crf_columns import Columns
from fastseg.models._units import Decoder
from fastseg.models.features._keymap import KeyMap
from fastseg.models.features._templates import Templates, WeightTable

HIGHEST_VALUE: int

class CrfDecoder(Decoder):
    def __init__(
        self,
        reader: Any,
        factoids: bool,
        columns: Columns,
        templates: Templates,
        table: WeightTable,
        sums: dict[int, NDArray[Any]],
        transitions: NDArray[Any],
        pairs: KeyMap | None,
        choose: Callable[[set[tuple[int, ...]]], Collection[tuple[int, ...]]],
    ) -> None: ...
    def new_words(self, text: str, units: Any) -> Collection[tuple[int, ...]]: ...

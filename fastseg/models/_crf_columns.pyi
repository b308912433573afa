from typing import Any

from numpy.typing import NDArray

from fastseg.models.features._keymap import KeyMap

def clause_stops(units: Any) -> NDArray[Any]: ...

class Columns:
    def __init__(
        self,
        classes: NDArray[Any],
        entropy: KeyMap | None = None,
        lexical: KeyMap | None = None,
        variety: KeyMap | None = None,
    ) -> None: ...
    def read(self, units: Any) -> NDArray[Any]: ...

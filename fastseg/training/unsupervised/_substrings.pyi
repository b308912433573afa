from typing import Any

from numpy.typing import NDArray

class SubstringCounter:
    def __init__(self, text: NDArray[Any], minimum: int) -> None: ...
    def next_length(self) -> NDArray[Any]: ...

from typing import Any

from numpy.typing import NDArray

from fastseg.models.features._templates import Templates, WeightTable

class Scorer:
    def __init__(self, table: WeightTable, templates: Templates) -> None: ...
    def score(self, columns: NDArray[Any], stops: NDArray[Any]) -> NDArray[Any]: ...

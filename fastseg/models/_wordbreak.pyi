from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastseg.models._units import Decoder
from fastseg.models.features._keymap import KeyMap

NODE: np.dtype[Any]

def interval_vectors(chances: NDArray[Any], rows: NDArray[Any], stops: NDArray[Any]) -> NDArray[Any]: ...

class Tree:
    def __init__(self, nodes: NDArray[Any], span: int) -> None: ...
    def classify(self, vectors: NDArray[Any]) -> NDArray[Any]: ...

class WordbreakDecoder(Decoder):
    def __init__(
        self, reader: Any, factoids: bool, row_of: KeyMap, chances: NDArray[Any], tree: Tree
    ) -> None: ...

from typing import Any

from numpy.typing import NDArray

class Sampler:
    def __init__(
        self,
        symbols: NDArray[Any],
        stops: NDArray[Any],
        cuts: NDArray[Any],
        alphabet: float,
        alpha: float,
        seed: int,
    ) -> None: ...
    def sweep(self, temperature: float = 1) -> None: ...
    def log_probability(self) -> float: ...
    def new_word(self) -> tuple[float, float]: ...

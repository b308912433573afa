from typing import Any

from numpy.typing import NDArray

def train_epoch(
    weights: NDArray[Any],
    choices: NDArray[Any],
    slots: NDArray[Any],
    counts: NDArray[Any],
    gold: NDArray[Any],
    rate: float,
    dropout: float,
    seed: int,
) -> float: ...

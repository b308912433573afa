from typing import Any

from numpy.typing import NDArray

def train_epoch(
    weights: NDArray[Any],
    transitions: NDArray[Any],
    candidates: NDArray[Any],
    slots: NDArray[Any],
    counts: NDArray[Any],
    gold: NDArray[Any],
    lines: NDArray[Any],
    rate: float,
    dropout: float,
    seed: int,
) -> float: ...

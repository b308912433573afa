from typing import Any

from numpy.typing import NDArray

def adagrad_epoch(
    features: NDArray[Any],
    answers: NDArray[Any],
    order: NDArray[Any],
    label_count: int,
    offsets: NDArray[Any],
    labels: NDArray[Any],
    weights: NDArray[Any],
    squares: NDArray[Any],
    decay: NDArray[Any],
    rate: float,
) -> float: ...

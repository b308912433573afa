from numpy.typing import NDArray

from fastseg.engine.run._engine import Engine

class Perceptron:
    rate: float
    feature_dropout: float
    word_dropout: float
    @property
    def progress(self) -> float: ...
    def __init__(self, engine: Engine, seed: int) -> None: ...
    def use_text(self, codes: NDArray, starts: NDArray, labels: NDArray) -> None: ...
    def use_features(
        self, layout: dict[str, int], shapes: NDArray, contexts: NDArray, words: NDArray, by_fold: NDArray
    ) -> None: ...
    def count_matches(self, folds: NDArray, counts: NDArray) -> None: ...
    def run(
        self,
        order: NDArray,
        folds: NDArray,
        weights: NDArray,
        squares: NDArray | None = None,
        delays: NDArray | None = None,
    ) -> tuple[int, int]: ...

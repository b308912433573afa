from numpy.typing import NDArray

from fastseg.engine.run._engine import Engine

class GapLearner:
    rate: float
    dropout: float
    progress: float
    def __init__(
        self, engine: Engine, seed: int, codes: NDArray, starts: NDArray, labels: NDArray
    ) -> None: ...
    def use_features(
        self, characters_at: int, shapes: NDArray, pairs: NDArray, words: NDArray, hiding: NDArray
    ) -> None: ...
    def count_matches(self, counts: NDArray, sentences: int) -> None: ...
    def run(self, order: NDArray, weights: NDArray, history: NDArray | None = None) -> tuple[int, int]: ...

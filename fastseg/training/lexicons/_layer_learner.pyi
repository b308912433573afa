from numpy.typing import NDArray

from fastseg.engine.run._engine import Engine

def examples(engine: Engine, text: str, only_parts: bool) -> bytes: ...
def sites(engine: Engine, text: str) -> bytes: ...
def number(signatures: NDArray, numbers: NDArray, known: NDArray, count: int, slots: NDArray) -> int: ...
def list_cuts_inside(engine: Engine, words: list[str], table: NDArray, cuts: NDArray) -> None: ...
def learn(
    order: NDArray,
    features: NDArray,
    scores: NDArray,
    signs: NDArray,
    rates: NDArray,
    margin: float,
    weights: NDArray,
    updates: NDArray,
    average: NDArray,
) -> None: ...

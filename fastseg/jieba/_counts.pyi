from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

class Counts:
    def __init__(
        self, exact: dict[str, int], log_probability: Callable[[str], float | None], total: float
    ) -> None: ...
    def get(self, key: str, default: Any = None) -> Any: ...
    def expected(self, words: Iterable[str], total: float) -> int: ...
    def fill_route(
        self,
        sentence: str,
        graph: Mapping[int, Sequence[int]],
        route: dict[int, tuple[float, int]],
        log_total: float,
    ) -> None: ...

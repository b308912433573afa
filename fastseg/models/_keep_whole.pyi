from typing import Any

from numpy.typing import NDArray

def join_units(text: str, starts: NDArray[Any], cuts: NDArray[Any], factoids: bool) -> None: ...

"""Things worth telling the user that are not errors. The library is silent; a command listens."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

listener: Callable[[str], None] | None = None


def notify(message: str) -> None:
    if listener is not None:
        listener(message)

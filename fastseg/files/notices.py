"""Things worth telling the user that are not errors. A command listens; the library only warns."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

listener: Callable[[str], None] | None = None


def notify(message: str) -> None:
    if listener is not None:
        listener(message)


def warn(message: str) -> None:
    """Something may not be as the user meant it. Without a listener, a UserWarning at the caller's line."""
    if listener is not None:
        listener(f"warning: {message}")
        return
    import sys
    import warnings

    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("fastseg.", "fastseg_spacy")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class DroppedOnError:
    """A context that holds back what is said in it, and drops that if an error says it all."""

    def __enter__(self) -> None:
        global listener
        self._listener = listener
        self._held: list[str] = []
        listener = listener and self._held.append

    def __exit__(self, error: object, *details: object) -> None:
        global listener
        listener = self._listener
        for message in self._held if error is None else ():
            notify(message)

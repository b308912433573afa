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

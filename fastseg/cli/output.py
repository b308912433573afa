"""Where a command's results and messages go."""

from __future__ import annotations

import contextlib
import sys

from fastseg.atomic import replacing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO


def say(message: str) -> None:
    """A line on standard error. On a terminal it takes the place of any progress line."""
    if sys.stderr is not None:
        erase = "\r\x1b[K" if sys.stderr.isatty() else ""
        print(f"{erase}fastseg: {message}", file=sys.stderr, flush=True)


def open_output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    """Standard output for None or "-"; otherwise a file that replaces `path` only once it is complete."""
    return contextlib.nullcontext(sys.stdout.buffer) if path in (None, "-") else replacing(str(path))


def write_text(path: str | None, text: str) -> None:
    with open_output(path) as stream:
        stream.write(text.encode("utf-8", "surrogateescape"))

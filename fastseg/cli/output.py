"""Where a command's results and messages go."""

from __future__ import annotations

import contextlib
import os
import sys

from fastseg.io.atomic import replacing
from fastseg.io.streams import zstd_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any, BinaryIO


def say(message: str) -> None:
    """A line on standard error. On a terminal it takes the place of any progress line."""
    if sys.stderr is not None:
        erase = f"\r{'':60}\r" if sys.stderr.isatty() else ""
        print(f"{erase}fastseg: {message}", file=sys.stderr, flush=True)


def open_output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    """Standard output for None or "-"; otherwise a file that replaces `path` only once it is complete."""
    return contextlib.nullcontext(sys.stdout.buffer) if path in (None, "-") else replacing(str(path))


def write_text(path: str | None, text: str) -> None:
    data = text.encode("utf-8", "surrogateescape")
    with open_output(path) as stream:
        compressor = _compressor(path or "")
        stream.write(compressor.compress(data) + compressor.flush() if compressor else data)


def _compressor(path: str) -> Any:
    """What the end of a file's name asks for, or None."""
    if path.endswith(".gz"):
        import zlib

        return zlib.compressobj(wbits=31)  # 31 selects the gzip wrapper
    if path.endswith(".bz2"):
        import bz2

        return bz2.BZ2Compressor()
    if path.endswith(".xz"):
        import lzma

        return lzma.LZMACompressor(preset=3)  # the default would take 94 MB
    return zstd_module(path).ZstdCompressor() if path.endswith(".zst") else None


class Sink:
    """Writes past the stream's buffer: nothing is copied or held back, and no lock outlives a signal."""

    def __init__(self, stream: BinaryIO, path: str | None) -> None:
        self._descriptor = stream.fileno()
        self._compressor = _compressor(path or "")
        self.is_terminal = stream.isatty()
        # A Windows console takes text, which only the stream itself knows how to give it.
        self._terminal = stream if self.is_terminal and os.name == "nt" else None

    def write(self, data: bytes | Iterable[bytes]) -> None:
        for chunk in [data] if isinstance(data, bytes) else data:
            self._write(self._compressor.compress(chunk) if self._compressor else chunk)

    def finish(self) -> None:
        if self._compressor:
            self._write(self._compressor.flush())

    def _write(self, data: bytes) -> None:
        if self._terminal:
            self._terminal.write(data)
            self._terminal.flush()
            return
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[os.write(self._descriptor, rest) :]
            except BlockingIOError:  # another program made the pipe non-blocking
                import select

                select.select([], [self._descriptor], [])

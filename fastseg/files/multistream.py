"""Unpack xz and bzip2 files of several streams.

The standard library's files end quietly at the first stream that they cannot start, and the text after it
is lost.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from bz2 import BZ2Decompressor
    from collections.abc import Callable
    from lzma import LZMADecompressor

    Decompressor = BZ2Decompressor | LZMADecompressor

_READ_SIZE = 1 << 16


class MultiStream:
    """Every stream in turn. NULs may pad a stream; anything else must be the next one."""

    def __init__(self, read: Callable[[int], bytes], start: Callable[[], Decompressor]) -> None:
        self._read, self._start = read, start
        self._stream = start()

    def read(self, size: int) -> bytes:
        while True:
            packed = b""
            if self._stream.eof:
                packed = self._stream.unused_data
                while not (packed := packed.lstrip(b"\0")):
                    if not (packed := self._read(_READ_SIZE)):
                        return b""
                self._stream = self._start()
            elif self._stream.needs_input and not (packed := self._read(_READ_SIZE)):
                raise EOFError("it ends in the middle of a stream")
            if data := self._stream.decompress(packed, size):
                return data

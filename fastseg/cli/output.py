"""Where a command's results and messages go."""

from __future__ import annotations

import contextlib
import os
import stat
import sys

from fastseg.files.atomic import replacing
from fastseg.files.streams import zstd_module

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any, BinaryIO


# A terminal obeys these: controls, and the marks that turn text around.
_UNPRINTABLE = (*range(32), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))


def printable(text: str) -> str:
    """For names and keys that come from a file."""
    return (
        text
        if text.isprintable()
        else text.translate({code: ascii(chr(code))[1:-1] for code in _UNPRINTABLE})
    )


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'cannot write the output'}: {error.strerror}"
    return "out of memory" if isinstance(error, MemoryError) else " ".join(str(error).splitlines())


def say(message: str) -> None:
    """A line on standard error. On a terminal it takes the place of any progress line."""
    if sys.stderr is not None:
        erase = f"\r{'':60}\r" if sys.stderr.isatty() else ""
        print(f"{erase}fastseg: {printable(message)}", file=sys.stderr, flush=True)


def open_output(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    """Standard output for None or "-"; otherwise a file that replaces `path` only once it is complete."""
    return contextlib.nullcontext(sys.stdout.buffer) if path in (None, "-") else replacing(str(path))


def as_named(text: str, path: str | None) -> bytes:
    """In UTF-8, and compressed if the output's name asks for it."""
    data, compressor = text.encode("utf-8", "surrogateescape"), _compressor(path or "")
    return compressor.compress(data) + compressor.flush() if compressor else data


def write_text(path: str | None, text: str) -> None:
    with open_output(path) as stream:
        stream.write(as_named(text, path))


def write_table(path: str | None, columns: dict[str, type], rows: Iterable[Sequence[Any]]) -> None:
    """In the form that the name asks for, or else as TSV."""
    from fastseg.files.tables import forms
    from fastseg.files.tables.writing import write_rows

    with open_output(path) as stream:
        sink = Sink(stream, path)
        write_rows(sink, sink.name, forms.named_form(sink.name) or forms.TSV, columns, rows)
        sink.finish()


def write_report(path: str | None, columns: dict[str, type], rows: Iterable[Sequence[Any]]) -> None:
    """A table if the name asks for one, and otherwise bare lines of cells parted by tabs."""
    from fastseg.files.tables.forms import named_form

    if named_form(path or ""):
        write_table(path, columns, rows)
    else:
        line = "\t".join(["%s"] * len(columns)) + "\n"
        write_text(path, "".join([line % tuple(row) for row in rows]))


def _compressor(path: str) -> Any:
    """What the end of a file's name asks for, or None."""
    path = path.lower()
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
    """Writes past the stream's buffer: nothing is copied or held back, and no lock outlives a signal.

    It is enough of a file for zipfile and pyarrow.
    """

    closed = False

    def __init__(self, stream: BinaryIO, path: str | None) -> None:
        self.name = path or "standard output"
        self._written = 0
        self._descriptor = stream.fileno()
        self._compressor = _compressor(path or "")
        self.is_terminal = stream.isatty()
        # A Windows console takes text, which only the stream itself knows how to give it.
        self._terminal = stream if self.is_terminal and os.name == "nt" else None

    @property
    def starts_a_file(self) -> bool:
        """Not so for a pipe, a terminal or `>>`."""
        status = os.fstat(self._descriptor)
        return stat.S_ISREG(status.st_mode) and not status.st_size

    def tell(self) -> int:
        return self._written

    def flush(self) -> None:
        pass

    def write(self, data: bytes | Iterable[bytes | memoryview]) -> None:
        for chunk in [data] if isinstance(data, bytes) else data:
            self._written += len(chunk)
            self._write(self._compressor.compress(chunk) if self._compressor else chunk)

    def finish(self) -> None:
        if self._compressor:
            self._write(self._compressor.flush())

    def _write(self, data: bytes | memoryview) -> None:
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

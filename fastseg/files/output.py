"""Where results go: standard output, or a file that is compressed as its name asks and replaces no input."""

from __future__ import annotations

import contextlib
import os
import stat
import sys

from fastseg.errors import SettingError
from fastseg.files.atomic import replacing
from fastseg.files.streams import display_name, zstd_module
from fastseg.files.tables import forms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable, Iterator
    from typing import Any, BinaryIO


def is_same_file(output: str | None, source: str) -> bool:
    """None is standard output, and "-" either that or standard input. Only regular files count."""
    try:
        status = os.stat(sys.stdout.fileno() if output in (None, "-") else str(output))
        return stat.S_ISREG(status.st_mode) and os.path.samestat(
            status, os.stat(0 if source == "-" else source)
        )
    except (OSError, ValueError):
        return False


def refuse_to_write_under(outputs: Iterable[str], folders: Iterable[str]) -> None:
    """A later run would read the output too. Links may lead anywhere, so compare where each really is."""
    read = {os.path.realpath(folder): folder for folder in folders}
    for output in outputs if read else ():
        real = os.path.realpath(output)
        while real not in read and real != os.path.dirname(real):
            real = os.path.dirname(real)
        if real in read:
            raise SettingError(
                f"{output}: the output would go into the input folder {read[real]}: choose a place outside it"
            )


def refuse_to_overwrite(output: str | None, sources: Iterable[str | None]) -> None:
    """Stop before an output replaces an input, is appended to one, or goes into a folder of them."""
    names, is_named = [source for source in sources if source], output not in (None, "-")
    for source in names:
        if is_same_file(output, source):
            raise SettingError(
                f"{output}: the output would replace this input: choose another name"
                if is_named
                else f"{display_name(source)}: this input is also the standard output: choose another file"
            )
    if is_named:
        refuse_to_write_under([str(output)], filter(os.path.isdir, names))


def refuse_other_than_text(path: str | None, suffixes: Collection[str] = ()) -> None:
    """Lines of text may not go under the name of a table or a page, unless it ends in one of `suffixes`."""
    suffix = forms.suffix(path or "")
    if suffix not in suffixes and (forms.named_form(path or "") or suffix in forms.PAGE_SUFFIXES):
        raise SettingError(f"{path}: this output is lines of text, not {suffix}: end the name in .txt")


def _compressor(path: str) -> Any:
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
    """Writes past the stream's buffer, so nothing is copied or held back. zipfile and pyarrow can use it."""

    closed = False

    def __init__(self, stream: BinaryIO, path: str | None) -> None:
        self.name = path or "standard output"
        self.compressor = _compressor(path or "")
        self.is_abandoned = False  # then a library that tidies up after an error writes to nowhere
        self.starts_a_file = False  # a pipe, a terminal and `>>` do not
        self._written, self._stream = 0, getattr(stream, "raw", stream)
        with contextlib.suppress(OSError):
            status = os.fstat(stream.fileno())
            self.starts_a_file = stat.S_ISREG(status.st_mode) and not status.st_size

    def tell(self) -> int:
        return self._written

    def flush(self) -> None:
        pass

    def write(self, data: bytes | memoryview) -> None:
        self._written += len(data)
        rest = memoryview(self.compressor.compress(data) if self.compressor else data)
        while rest and not self.is_abandoned:
            if (count := self._stream.write(rest)) is None:  # another program made the pipe non-blocking
                import select

                select.select([], [self._stream], [])
            rest = rest[count:]


@contextlib.contextmanager
def open_sink(path: str | None, like: Iterable[str | None] = (), is_precious: bool = True) -> Iterator[Sink]:
    """Standard output for None or "-"; otherwise a file, as `replacing` makes it."""
    path = None if path == "-" else path
    sys.stdout.flush()
    opened = contextlib.nullcontext(sys.stdout.buffer) if path is None else replacing(path, is_precious, like)
    with opened as stream:
        sink = Sink(stream, path)
        yield sink
        if compressor := sink.compressor:
            sink.compressor = None
            sink.write(compressor.flush())

"""Open a file, a pipe or a compressed file as a stream of bytes."""

from __future__ import annotations

import os
import stat
import sys

from fastseg.errors import InputError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    Path = str | os.PathLike[str]

_SIGNATURE_SIZE = 10
_PEEK_SIZE = 1 << 18
_PAUSE_SECONDS = 0.002
_COMPRESSED = {
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\0": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"\x50\x2a\x4d\x18": "zstd",  # pzstd starts with a skippable frame
    # "BZh" alone could be text, so take in the block size and the mark of the first block or of the end.
    **{b"BZh%d%s" % (size, mark): "bzip2" for size in range(1, 10) for mark in (b"1AY&SY", b"\x17rE8P\x90")},
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or an Office document; unpack it or save it as text",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as text",
    b"%PDF-": "a PDF document; save it as text",
    b"PAR1\x15": "a Parquet file; `bulk --field NAME` reads one that is not piped or compressed",
    b"FASTSEG\0": "a compiled lexicon or model; pass it as --lexicon or --model",
    **dict.fromkeys((b"\x89PNG\r\n", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0\x08"), "a picture"),
    **dict.fromkeys((b"7z\xbc\xaf\x27\x1c", b"Rar!\x1a\x07"), "an archive; unpack it, and give the folder"),
    b"SQLite format 3\0": "a database; export it as CSV",
    b"\x7fELF": "a program",
}


def display_name(path: Path) -> str:
    name = os.fspath(path)
    return "standard input" if name == "-" else name


def _signed(head: bytes, kinds: dict[bytes, str]) -> str:
    if not head.startswith(tuple(kinds)):
        return ""
    return next(kind for signature, kind in kinds.items() if head.startswith(signature))


def _refuse_other_than_text(head: bytes, name: str) -> None:
    what = _signed(head, _NOT_TEXT)
    if head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]:
        what = "a tar archive; unpack it, and give the folder"
    if what:
        raise InputError(f"{name}: not text but {what}")


class _Rewound:
    """A stream with its first bytes put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, rest: Callable[[int], bytes]) -> None:
        self._head, self._rest = head, rest

    def read(self, size: int) -> bytes:
        if not self._head:
            return self._rest(size)
        data, self._head = self._head[:size], self._head[size:]
        return data


def zstd_module(name: str) -> Any:
    import importlib

    try:
        return importlib.import_module(
            "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
        )
    except ImportError:
        raise InputError(f"{name}: zstd files need a library: pip install backports.zstd") from None


def _decompressor(kind: str, stream: Any, name: str) -> tuple[Any, tuple[type[Exception], ...]]:
    """A decompressing file, and the errors besides OSError and EOFError that damage raises in it."""
    if kind == "gzip":
        import gzip
        import zlib

        return gzip.GzipFile(fileobj=stream), (zlib.error,)
    from fastseg.files.multistream import MultiStream

    if kind == "bzip2":
        import bz2

        return MultiStream(stream.read, bz2.BZ2Decompressor), ()
    if kind == "xz":
        import lzma

        return MultiStream(stream.read, lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ)), (lzma.LZMAError,)
    zstd = zstd_module(name)
    # Large corpora are often packed with --long=31, which the default window refuses.
    return zstd.ZstdFile(stream, options={zstd.DecompressionParameter.window_log_max: 31}), (zstd.ZstdError,)


class ByteStream:
    """The decompressed bytes of a path, or of standard input for "-". The content tells the compression."""

    def __init__(self, path: Path, name: str | None = None) -> None:
        self.name = name or display_name(path)
        self.consumed = 0  # bytes taken from the file itself, before decompression
        self._compression = ""
        self._failures: tuple[type[Exception], ...] = (OSError, EOFError)
        try:
            # Unbuffered, so that a pipe gives what it has at once and no lock is held while waiting.
            piped = os.fspath(path) == "-"
            self._file = open(0 if piped else path, "rb", buffering=0, closefd=not piped)  # noqa: SIM115
        except OSError as error:
            reason = "it is a folder" if os.path.isdir(path) else error.strerror
            raise InputError(f"{self.name}: cannot open: {reason}") from None
        # Not `seekable`, which on Windows is true of a pipe.
        self.is_pipe = not stat.S_ISREG(os.fstat(self._file.fileno()).st_mode)
        self._read: Callable[[int], bytes] | None = None
        self._peeked = b""

    def __enter__(self) -> None:
        pass

    def __exit__(self, *details: object) -> None:
        self.close()

    def __del__(self) -> None:
        if hasattr(self, "_file"):  # it may have been refused after a peek
            self.close()

    def peek(self) -> bytes:
        """The first bytes, which `read` gives again."""
        self._peeked = self._peeked or self.read(_PEEK_SIZE)
        return self._peeked

    def would_wait(self) -> bool:
        """Whether this is a pipe that has no more to say for now. On Windows, any pipe may be."""
        if not self.is_pipe or os.name == "nt" or self._peeked:
            return self.is_pipe and not self._peeked
        import select

        return not select.select([self._file], [], [], _PAUSE_SECONDS)[0]

    def read(self, size: int) -> bytes:
        """Up to `size` bytes, and none only at the end."""
        if self._peeked:
            data, self._peeked = self._peeked[:size], self._peeked[size:]
            return data
        try:
            return (self._read or self._read_first)(size)
        except self._failures as error:
            problem = f"damaged {self._compression} file" if self._compression else "cannot read"
            raise InputError(f"{self.name}: {problem}: {getattr(error, 'strerror', '') or error}") from None

    def close(self) -> None:
        self._file.close()
        self._read = None  # lets go of a decompressor's memory

    def _read_file(self, size: int) -> bytes:
        while (data := self._file.read(size)) is None:  # a non-blocking pipe with nothing in it yet
            import select

            select.select([self._file], [], [])
        self.consumed += len(data)
        return data

    def _read_first(self, size: int) -> bytes:
        head = self._read_file(max(size, _SIGNATURE_SIZE))
        while 0 < len(head) < _SIGNATURE_SIZE and b"\n" not in head and (more := self._read_file(size)):
            head += more
        _refuse_other_than_text(head, self.name)
        self._compression = _signed(head, _COMPRESSED)
        if not self._compression:
            self._read = self._read_file
            return head
        unpacked, damage = _decompressor(self._compression, _Rewound(head, self._read_file), self.name)
        self._failures += damage
        self._read = unpacked.read
        head = unpacked.read(size)
        _refuse_other_than_text(head, self.name)
        return head

"""Replace a file only once its new content is complete."""

from __future__ import annotations

import contextlib
import os
import stat

from fastseg.errors import FastsegError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

_DESCRIPTORS = "/proc/self/fd"


def _open_unnamed(folder: str) -> BinaryIO | None:
    """Linux can make a file with no name yet, so that even a killed process leaves nothing behind."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_DESCRIPTORS):
        with contextlib.suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "r+b")
    return None


def _give_name(stream: BinaryIO, path: str) -> None:
    try:
        # Passing a descriptor makes Python call linkat, which follows the link in /proc.
        os.link(f"{_DESCRIPTORS}/{stream.fileno()}", path, src_dir_fd=stream.fileno())
    except OSError:  # some sandboxes forbid links
        import shutil

        stream.seek(0)
        with open(path, "xb") as copy:
            shutil.copyfileobj(stream, copy)
            copy.flush()
            os.fsync(copy.fileno())


@contextlib.contextmanager
def _replacing_file(target: str) -> Iterator[BinaryIO]:
    folder = os.path.dirname(target)
    temporary = os.path.join(folder, f".fastseg-{os.urandom(6).hex()}.tmp")
    try:
        unnamed = _open_unnamed(folder)
        with unnamed or open(temporary, "xb") as stream:
            yield stream
            stream.flush()
            if exists := os.path.exists(target):
                os.fsync(stream.fileno())  # or a power cut could cost both the old content and the new
            if unnamed:
                _give_name(stream, temporary)
        if exists:
            os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
        os.replace(temporary, target)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` if the block ends without an error.

    A process that has the old file mapped keeps reading the old bytes.
    """
    name = os.fspath(path)
    # A device, a pipe or a file that the shell holds open cannot be renamed over.
    is_stream = name.startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")) or (
        os.path.exists(name) and not os.path.isfile(name)
    )
    if not os.path.basename(name) or os.path.isdir(name):
        raise FastsegError(f"{name or repr(name)}: cannot write: give the name of a file, not of a folder")
    try:
        with open(name, "ab") if is_stream else _replacing_file(os.path.realpath(name)) as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FastsegError(f"{name}: cannot write: {error.strerror or error}") from None

"""Replace a file only once its new content is complete."""

from __future__ import annotations

import contextlib
import errno
import os
import stat

from fastseg.errors import FastsegError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import BinaryIO

_DESCRIPTORS = "/proc/self/fd"
_IS_WINDOWS = os.name == "nt"
_ACCESS_LIST = "system.posix_acl_access"


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports a write to a pipe with no reader as EINVAL. An error in opening names its file."""
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (_IS_WINDOWS and is_invalid)


def _open_unnamed(folder: str, mode: int = 0o666) -> BinaryIO | None:
    """Linux can make a file with no name yet, so that even a killed process leaves nothing behind."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir(_DESCRIPTORS):
        with contextlib.suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, mode), "r+b")
    return None


def _create(path: str, mode: int) -> BinaryIO:
    return open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))


def _give_name(stream: BinaryIO, path: str, mode: int) -> None:
    try:
        # Passing a descriptor makes Python call linkat, which follows the link in /proc.
        os.link(f"{_DESCRIPTORS}/{stream.fileno()}", path, src_dir_fd=stream.fileno())
    except OSError:  # some sandboxes forbid links
        import shutil

        stream.seek(0)
        with _create(path, mode) as copy:
            shutil.copyfileobj(stream, copy)
            copy.flush()
            os.fsync(copy.fileno())


def _take_access(path: str, target: str) -> None:
    """Give the new file the old one's owner, group and permissions, as far as this user may."""
    old = os.stat(target)
    mode = stat.S_IMODE(old.st_mode)
    if hasattr(os, "chown"):
        for owner in old.st_uid, -1:
            with contextlib.suppress(OSError):
                os.chown(path, owner, old.st_gid)
                break
    if hasattr(os, "getxattr"):
        with contextlib.suppress(OSError):
            os.setxattr(path, _ACCESS_LIST, os.getxattr(target, _ACCESS_LIST))
    if os.stat(path).st_gid != old.st_gid:  # another group gets no more than everybody has
        mode &= ~stat.S_IRWXG | (mode & stat.S_IRWXO) << 3
    with contextlib.suppress(PermissionError):  # FAT and some shares have no modes
        os.chmod(path, mode)


def _rename(temporary: str, target: str) -> None:
    try:
        os.replace(temporary, target)
    except PermissionError:
        if not _IS_WINDOWS:
            raise
        raise OSError("it is open in Excel or another program: close it, or choose another name") from None


def mode_like(sources: Iterable[str | None]) -> int:
    """The mode of a new folder that nobody may read who cannot read all these files and folders."""
    mode = 0o777
    for source in filter(None, sources):
        with contextlib.suppress(OSError):
            status = os.stat(0 if source == "-" else source)
            if stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode):
                mode &= 0o700 | (status.st_mode & 0o044) // 4 * 7
    return mode


def check_writable(path: str | os.PathLike[str]) -> None:
    """What `replacing` refuses, for a caller that has long work to do first."""
    name = os.fspath(path)
    if not os.path.basename(name) or os.path.isdir(name):
        raise FastsegError(f"{name or repr(name)}: cannot write: give the name of a file, not of a folder")
    if not os.path.exists(name):
        if not os.access(os.path.dirname(os.path.realpath(name)), os.W_OK):
            raise FastsegError(f"{name}: cannot write: its folder is missing or read-only")
    # A rename needs no right to the file itself, and root may write to anything.
    elif os.path.isfile(name) and not (os.access(name, os.W_OK) and os.stat(name).st_mode & 0o222):
        raise FastsegError(f"{name}: cannot write: it is read-only")


@contextlib.contextmanager
def _replacing_file(target: str, is_precious: bool, mode: int) -> Iterator[BinaryIO]:
    folder, exists = os.path.dirname(target), os.path.exists(target)
    temporary, mode = os.path.join(folder, f".fastseg-{os.urandom(6).hex()}.tmp"), 0o600 if exists else mode
    try:
        unnamed = _open_unnamed(folder, mode)
        with unnamed or _create(temporary, mode) as stream:
            yield stream
            stream.flush()
            if exists and is_precious:
                os.fsync(stream.fileno())  # or a power cut could cost both the old content and the new
            if unnamed:
                _give_name(stream, temporary, mode)
        if os.path.exists(target):
            _take_access(temporary, target)
        _rename(temporary, target)
    finally:
        with contextlib.suppress(FileNotFoundError):
            os.unlink(temporary)


@contextlib.contextmanager
def replacing(
    path: str | os.PathLike[str], is_precious: bool = True, like: Iterable[str | None] = ()
) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` if the block ends without an error.

    A process that has the old file mapped keeps reading the old bytes. A file that is easily made again
    need not be `is_precious`, which spares the wait for the disk. A new file is no more readable than
    those that it is `like`.
    """
    check_writable(name := os.fspath(path))
    mode = mode_like(like) & 0o666
    # A device, a pipe or a file that the shell holds open cannot be renamed over.
    is_stream = name.startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")) or (
        os.path.exists(name) and not os.path.isfile(name)
    )
    try:
        with (
            open(name, "ab")
            if is_stream
            else _replacing_file(os.path.realpath(name), is_precious, mode) as stream
        ):
            yield stream
    except OSError as error:
        if is_stream and is_closed_pipe(error):
            raise
        raise FastsegError(f"{name}: cannot write: {error.strerror or error}") from None

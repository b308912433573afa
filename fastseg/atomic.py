"""Replace a file only once its new content is complete."""

from __future__ import annotations

import contextlib
import os
import stat
from collections.abc import Iterator

from fastseg.errors import FastsegError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that takes the place of `path` if the block ends without an error.

    A process that has the old file mapped keeps reading the old bytes.
    """
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A device or a pipe cannot be renamed over.
            with open(path, "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        temporary = os.path.join(os.path.dirname(target), f".fastseg-{os.urandom(6).hex()}.tmp")
        try:
            with open(temporary, "xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if os.path.exists(target):
                os.chmod(temporary, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(temporary, target)
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.unlink(temporary)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FastsegError(f"{os.fspath(path)}: cannot write: {error.strerror or error}") from None

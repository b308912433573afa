"""The input files of `bulk`, as one stream of blocks."""

from __future__ import annotations

import contextlib
import functools
import os
import stat

from fastseg.errors import InputError
from fastseg.io.decoding import BLOCK_SIZE, Block, TextFile
from fastseg.io.streams import ByteStream, display_name, expand_folders

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from fastseg.cli.settings import SourceSettings


def _status(path: str) -> os.stat_result:
    try:
        return os.stat(0 if path == "-" else path)
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot open: {error.strerror}") from None


class Inputs:
    def __init__(self, source: SourceSettings) -> None:
        self.paths = expand_folders(source.files)
        tables = [path for path in self.paths if path.lower().endswith((".parquet", ".pq"))]
        self.is_parquet = bool(tables)
        if tables:
            # Spark leaves markers such as _SUCCESS beside its files.
            others = [path for path in set(self.paths) - set(tables) if os.path.basename(path)[0] != "_"]
            if others:
                raise InputError(f"{display_name(min(others))}: cannot be read along with Parquet files")
            self.paths = tables
        # A missing file stops the run before it starts.
        self._statuses = [_status(path) for path in self.paths]
        regular = all(stat.S_ISREG(status.st_mode) for status in self._statuses)
        self.size = sum(status.st_size for status in self._statuses) if regular else 0
        self._open = functools.partial(
            TextFile, encoding=source.encoding, errors=source.errors, max_line_bytes=source.max_line_bytes
        )
        self._copies: dict[int, str] = {}
        self._current: TextFile | None = None
        self._finished_bytes = 0
        self._repaired: list[TextFile] = []

    def name_of(self, file: str | int) -> str | None:
        """The name of the input that is the regular file at this path or descriptor, if one is."""
        with contextlib.suppress(OSError):
            wanted = os.stat(file)
            for path, status in zip(self.paths, self._statuses, strict=True):
                if stat.S_ISREG(status.st_mode) and os.path.samestat(status, wanted):
                    return display_name(path)
        return None

    def blocks(self) -> Iterator[Block]:
        self._finished_bytes, self._repaired = 0, []
        for index, path in enumerate(self.paths):
            file = self._current = self._open(self._copies.get(index, path), name=display_name(path))
            if file.errors == "replace":
                self._repaired.append(file)
            yield from file.blocks()
            self._current, self._finished_bytes = None, self._finished_bytes + file.stream.consumed

    def consumed(self) -> int:
        file = self._current
        return self._finished_bytes + (file.stream.consumed if file else 0)

    def report(self) -> None:
        for file in self._repaired:
            file.report()

    @contextlib.contextmanager
    def spooled(self) -> Iterator[None]:
        """Keep what the pipes say in temporary files, so that the input can be read twice."""
        import tempfile

        with contextlib.ExitStack() as stack:
            for index, (path, status) in enumerate(zip(self.paths, self._statuses, strict=True)):
                if path == "-" or not stat.S_ISREG(status.st_mode):
                    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fastseg-"))
                    self._copies[index] = os.path.join(folder, "input")
                    _copy(path, self._copies[index])
            yield


def _copy(path: str, destination: str) -> None:
    try:
        with contextlib.closing(ByteStream(path)) as stream, open(destination, "wb") as copy:
            while data := stream.read(BLOCK_SIZE):
                copy.write(data)
    except OSError as error:
        raise InputError(
            f"{destination}: cannot keep a copy of the pipe: {error.strerror}; set TMPDIR"
        ) from None

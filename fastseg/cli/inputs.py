"""The input files of `bulk`, as one stream of blocks."""

from __future__ import annotations

import contextlib
import os
import stat

from fastseg.corpus.decoding import BLOCK_SIZE, Block, TextFile
from fastseg.corpus.streams import ByteStream, display_name, expand_folders
from fastseg.errors import InputError, SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import TextIO


def _status(path: str) -> os.stat_result:
    try:
        return os.stat(0 if path == "-" else path)
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot open: {error.strerror}") from None


class Inputs:
    def __init__(self, paths: list[str], *, encoding: str | None, errors: str) -> None:
        self.paths = expand_folders(paths)
        tables = [path for path in self.paths if path.lower().endswith((".parquet", ".pq"))]
        self.is_parquet = bool(tables)
        if tables:
            # Spark leaves markers such as _SUCCESS beside its files.
            others = [path for path in set(self.paths) - set(tables) if os.path.basename(path)[0] != "_"]
            if others:
                raise InputError(f"{display_name(min(others))}: cannot be read along with Parquet files")
            self.paths = tables
        self._statuses = [
            _status(path) for path in self.paths
        ]  # a missing file stops the run before it starts
        regular = all(stat.S_ISREG(status.st_mode) for status in self._statuses)
        self.size = sum(status.st_size for status in self._statuses) if regular else 0
        self._encoding, self._errors = encoding, errors
        self._copies: dict[int, str] = {}
        self._opened: list[TextFile] = []

    def refuse_to_read(self, output: TextIO) -> None:
        """With `>> input`, the run would read its own output until the disk was full."""
        written = os.fstat(output.fileno())
        for path, status in zip(self.paths, self._statuses, strict=True):
            if stat.S_ISREG(status.st_mode) and os.path.samestat(status, written):
                raise SettingError(
                    f"{display_name(path)}: is also the standard output: use -o to replace a file"
                )

    def blocks(self) -> Iterator[Block]:
        self._opened = []
        for index, path in enumerate(self.paths):
            source = self._copies.get(index, path)
            self._opened.append(
                TextFile(source, encoding=self._encoding, errors=self._errors, name=display_name(path))
            )
            yield from self._opened[-1].blocks()

    def consumed(self) -> int:
        return sum(file.stream.consumed for file in self._opened)

    def report(self) -> None:
        for file in self._opened:
            file.report()

    @contextlib.contextmanager
    def spooled(self) -> Iterator[None]:
        """Keep what the pipes say in temporary files, so that the input can be read twice."""
        import tempfile

        with tempfile.TemporaryDirectory(prefix="fastseg-") as folder:
            for index, (path, status) in enumerate(zip(self.paths, self._statuses, strict=True)):
                if path == "-" or not stat.S_ISREG(status.st_mode):
                    self._copies[index] = os.path.join(folder, str(index))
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

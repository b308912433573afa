"""The inputs of a command, as batches of texts: files, folders and pipes, plain or tables."""

from __future__ import annotations

import contextlib
import itertools
import os
import stat

from fastseg.corpus.texts import LineBatch, RowBatch
from fastseg.errors import InputError
from fastseg.files import decoding, folders
from fastseg.files.decoding import Block, TextFile
from fastseg.files.notices import notify
from fastseg.files.streams import display_name
from fastseg.files.tables import forms
from fastseg.files.tables.reading import Input

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from fastseg.corpus.texts import Batch
    from fastseg.files.tables.settings import Reading
    from fastseg.files.tables.table import Rows

_SAME_NOTES = 3


def file_status(path: str) -> os.stat_result:
    try:
        return os.stat(0 if path == "-" else path)
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot open: {error.strerror}") from None


def tell(notes: Iterable[tuple[str, str]]) -> None:
    """Say what there is to say of each file, but the same thing only a few times."""
    names: dict[str, list[str]] = {}
    for name, note in notes:
        names.setdefault(note, []).append(name)
    for note, files in names.items():
        for name in files[:_SAME_NOTES]:
            notify(f"{name}: {note}")
        if files[_SAME_NOTES:]:
            notify(f"and {len(files) - _SAME_NOTES:,} more: {note}")


def _unwrapped(blocks: Iterable[Block], name: str, size: int) -> Iterator[Block]:
    from fastseg.files.wrapping import unwrapped

    data = bytearray()
    for line in unwrapped(line for block in blocks for line in block.text().split("\n")[:-1]):
        data += f"{line}\n".encode()
        if len(data) > (size or decoding.BLOCK_SIZE):
            yield Block(name, bytes(data), 1)
            data.clear()
    yield Block(name, bytes(data), 1)


class Corpus:
    """With `by_file`, a text's group is its file. With `as_text`, what looks like a table is not refused."""

    def __init__(
        self,
        names: list[str],
        reading: Reading,
        *,
        by_file: bool = False,
        as_text: bool = False,
        unwraps: bool = False,
    ) -> None:
        self.reading, self.by_file, self.as_text, self.unwraps = reading, by_file, as_text, unwraps
        self.is_table = reading.field is not None
        self.paths: list[str] = []
        self._folder_of: dict[str, str] = {}
        for name in names:
            found = folders.files_under(name) if folders.is_folder(name) else []
            if self.is_table:  # Spark leaves an empty file for a part with no rows
                found = [path for path in found if file_status(path).st_size] or found
            self._folder_of |= dict.fromkeys(found, name)
            self.paths += found or [name]
        self.sources = list(dict.fromkeys([*names, *self.paths]))  # the folders too
        self._sizes = [
            status.st_size if stat.S_ISREG(status.st_mode) and path != "-" else None
            for path, status in zip(self.paths, map(file_status, self.paths), strict=True)
        ]
        self.binary_forms = [forms.binary_form(path) for path in self.paths if self.is_table]
        self.size = None if None in self._sizes or any(self.binary_forms) else sum(filter(None, self._sizes))
        self.notes: dict[tuple[str, str], None] = {}
        self._opened: dict[int, Input] = {}
        self._copies: dict[int, str] = {}
        self._read_bytes = 0

    def _input(self, index: int) -> Input:
        if index not in self._opened:
            self._opened[index] = Input(self.paths[index], self.reading, self._copies.get(index))
        return self._opened[index]

    def plain_text(self, index: int) -> TextFile:
        """Refuses a table, with a list of its columns."""
        file = self._input(index)
        if not (self.as_text and file.text):
            file.refuse_if_table()
        assert file.text
        return file.text

    def first_form(self) -> str:
        return self._input(0).form()

    def read_bytes(self) -> int:
        """Out of `size`, if that is known."""
        return self._read_bytes + sum(
            file.text.stream.consumed for file in self._opened.values() if file.text
        )

    def _close(self, index: int) -> None:
        file = self._opened.pop(index)
        if file.text:
            self._read_bytes += file.text.stream.consumed
            self.notes |= {(file.name, note): None for note in (*file.text.notes(), *file.notes)}

    def report(self) -> None:
        """Call it once all is read."""
        tell(self.notes)

    def batches(self) -> Iterator[Batch]:
        """In order, and at least one for each input."""
        self._read_bytes = 0
        return self._row_batches() if self.is_table else self._line_batches()

    def _line_batches(self) -> Iterator[LineBatch]:
        line, size = 1, self.reading.batch_bytes
        for index in range(len(self.paths)):
            file = self.plain_text(index)
            blocks = file.blocks(size)
            if self.unwraps:
                blocks = _unwrapped(blocks, file.name, size)
            for block in itertools.chain(blocks, [Block(file.name, b"", 1)] * self.by_file):
                batch = LineBatch(index, block, line)
                batch.group, line = file.name if self.by_file else None, line + block.line_count
                yield batch
                del batch, block  # a huge one must not stay while the next is read
            self._close(index)

    def _tables(self) -> Iterator[tuple[int, Rows]]:
        """Parquet files that follow one another are one table."""
        for form, run in itertools.groupby(range(len(self.paths)), self.binary_forms.__getitem__):
            if form == forms.PARQUET:
                from fastseg.files.tables.parquet import read_parquet

                indexes = list(run)
                index_of = {self.paths[index]: index for index in indexes}
                for rows in read_parquet(
                    [self.paths[index] for index in indexes], self._folder_of, self.reading
                ):
                    self._read_bytes += rows.size
                    yield index_of[str(rows.path)], rows
                continue
            for index in run:
                for rows in self._input(index).rows():
                    self._read_bytes += rows.size if form else 0
                    yield index, rows
                    del rows
                self._close(index)

    def _row_batches(self) -> Iterator[RowBatch]:
        for index, rows in self._tables():
            # One file makes no groups, so its own column of that name is meant.
            is_column = self.by_file and len(self.paths) == 1 and "file" in rows.table.columns
            by = "file" if is_column else self.reading.by
            batch = RowBatch(index, rows.without_empty() if by else rows, by, self.unwraps)
            batch.group = display_name(self.paths[index]) if self.by_file else None
            yield batch
            del batch, rows

    @contextlib.contextmanager
    def spooled(self) -> Iterator[None]:
        """Keep what the pipes say in temporary files, so that the input can be read twice."""
        import tempfile

        with contextlib.ExitStack() as stack:
            for index, size in enumerate(self._sizes):
                if size is None and (text := self._input(index).text):
                    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fastseg-"))
                    self._copies[index] = os.path.join(folder, "input")
                    try:
                        with text.stream, open(self._copies[index], "wb") as copy:
                            copy.writelines(iter(lambda: text.stream.read(decoding.BLOCK_SIZE), b""))
                    except OSError as error:
                        raise InputError(
                            f"{folder}: cannot keep a copy of the pipe: {error.strerror}; set TMPDIR"
                        ) from None
                    del self._opened[index]
            yield

"""The inputs of a command that reads texts: plain files as blocks, tables as rows, or either as texts."""

from __future__ import annotations

import contextlib
import os
import stat

from fastseg.cli.bulk.progress import Progress
from fastseg.engine.output._texts import Lines
from fastseg.errors import InputError, SettingError
from fastseg.files import folders
from fastseg.files.decoding import BLOCK_SIZE, Block, TextFile
from fastseg.files.notices import notify
from fastseg.files.streams import ByteStream, display_name
from fastseg.files.tables import forms
from fastseg.files.threads import Pipeline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from fastseg.cli.settings import SourceSettings
    from fastseg.files.tables.parquet import ParquetFiles
    from fastseg.files.tables.table import Table

_MAX_THREADS = 32


def _status(path: str) -> os.stat_result:
    try:
        return os.stat(0 if path == "-" else path)
    except OSError as error:
        raise InputError(f"{display_name(path)}: cannot open: {error.strerror}") from None


def _is_parquet(path: str) -> bool:
    """Hive gives its files no suffix."""
    return forms.PARQUET in (forms.named_form(path), forms.suffix(path) != ".txt" and forms.binary_form(path))


def without_markers(paths: list[str], folder: str) -> list[str]:
    """Beside Parquet files, Spark leaves _SUCCESS, and uncommitted rows under _temporary."""
    if not any(map(_is_parquet, paths)):
        return paths
    return [path for path in paths if f"{os.sep}_" not in os.sep + os.path.relpath(path, folder)]


class Texts:
    """A batch of lines of the plain input `index`, or of its records' texts. Any thread may decode it."""

    def __init__(self, index: int, content: Block | list[str | None]) -> None:
        self.index, self._content = index, content
        self.size = (
            len(content.raw) if isinstance(content, Block) else 3 * sum(map(len, filter(None, content)))
        )

    def strings(self) -> list[str | None]:
        """One for each line or row. A null or an empty row is None."""
        content = self._content
        return [*content.text().split("\n")[:-1]] if isinstance(content, Block) else content

    def lines(self) -> Lines:
        """`utf8` for the kernels, checked without the GIL."""

        def checked(data: bytes) -> Lines:
            (lines := Lines(data)).check()
            return lines

        return self._content.apply(checked) if isinstance(self._content, Block) else Lines(self.utf8())

    def utf8(self) -> bytes:
        """Lines of valid UTF-8, for when it does not matter where a record ends."""
        content = self._content
        return (
            content.utf8()
            if isinstance(content, Block)
            else "\n".join(filter(None, content)).encode(errors="replace")
        )


class Inputs:
    def __init__(self, source: SourceSettings, paths: list[str] | None = None) -> None:
        """`paths` stand in for the files that the settings name."""
        self._source = source
        self._folder_of: dict[str, str] = {}
        self.paths = paths or self._found()
        # A missing file stops the run before it starts.
        self._statuses = [_status(path) for path in self.paths]
        regular = all(stat.S_ISREG(status.st_mode) for status in self._statuses)
        self.size = sum(status.st_size for status in self._statuses) if regular else 0
        self._copies: dict[int, str] = {}
        self._peeked: dict[int, TextFile] = {}  # what a pipe has said cannot be asked for again
        self._current: TextFile | None = None
        self._finished_bytes = 0
        self._repaired: list[TextFile] = []
        self.forms = self._table_forms()

    def _found(self) -> list[str]:
        paths = []
        for name in self._source.files:
            if not folders.is_folder(name):
                paths.append(name)
            elif found := without_markers(folders.files_under(name), name):
                self._folder_of |= dict.fromkeys(found, name)
                paths += found
            else:
                raise InputError(f"{name}: the folder holds no committed Parquet files")
        tables = list(filter(_is_parquet, paths))
        others = [path for path in set(paths) - set(tables) if not os.path.basename(path).startswith("_")]
        if tables and others:
            raise InputError(f"{display_name(min(others))}: cannot be read along with Parquet files")
        return tables or paths

    def _table_forms(self) -> list[str]:
        """Each input's form, or nothing for plain text."""
        if self._source.field is None:
            for path in self.paths:
                if _is_parquet(path):
                    raise SettingError(f"{path}: a Parquet file needs --field, to name its column of text")
                if forms.suffix(path) in forms.WORKBOOK_SUFFIXES and forms.binary_form(path) == forms.XLSX:
                    next(self._workbook_table(path))  # refuses, with a list of its columns
            return []
        found: list[str] = []
        for index, path in enumerate(self.paths):
            if form := forms.PARQUET if _is_parquet(path) else forms.binary_form(path):
                found.append(form)
            elif index and not stat.S_ISREG(self._statuses[index].st_mode):  # its writer may wait its turn
                found.append(forms.named_form(path) or found[0].replace(forms.XLSX, forms.CSV))
            else:
                found.append(forms.text_form(path, self.head(index)))
        return found

    def head(self, index: int) -> bytes:
        """The first bytes of an input, decompressed."""
        file = self._open(index)
        try:
            return file.stream.peek()
        finally:
            if self._can_reopen(index):
                file.stream.close()
            else:
                self._peeked[index] = file

    def _can_reopen(self, index: int) -> bool:
        return index in self._copies or (
            self.paths[index] != "-" and stat.S_ISREG(self._statuses[index].st_mode)
        )

    def _open(self, index: int) -> TextFile:
        source, path = self._source, self.paths[index]
        return self._peeked.pop(index, None) or TextFile(
            self._copies.get(index, path),
            name=display_name(path),
            encoding=source.encoding,
            errors=source.errors,
            max_line_bytes=source.max_line_bytes,
        )

    @contextlib.contextmanager
    def _reading(self, index: int) -> Iterator[TextFile]:
        file = self._current = self._open(index)
        if file.errors == "replace":
            self._repaired.append(file)
        with contextlib.closing(file.stream):
            yield file
        self._current, self._finished_bytes = None, self._finished_bytes + file.stream.consumed

    def name_of(self, file: str | int) -> str | None:
        """The name of the input that is the regular file at this path or descriptor, if one is."""
        with contextlib.suppress(OSError):
            wanted = os.stat(file)
            for path, status in zip(self.paths, self._statuses, strict=True):
                if stat.S_ISREG(status.st_mode) and os.path.samestat(status, wanted):
                    return display_name(path)
        return None

    def _indexed_blocks(self) -> Iterator[tuple[int, Block]]:
        self._finished_bytes, self._repaired, may_hint = 0, [], not self.forms
        for index, path in enumerate(self.paths):
            with self._reading(index) as file:
                if may_hint and (form := forms.apparent_form(path, file.stream.peek())):
                    notify(f"{file.name}: reading it as plain text; --field NAME reads it as {form}")
                    may_hint = False
                for block in file.blocks():
                    yield index, block
                    del block

    def blocks(self) -> Iterator[Block]:
        """Plain text, or JSON Lines, as whole lines."""
        return map(lambda pair: pair[1], self._indexed_blocks())  # a generator would hold the block

    def parquet_files(self, paths: list[str]) -> ParquetFiles:
        from fastseg.files.tables.parquet import ParquetFiles

        self._finished_bytes = 0
        return ParquetFiles(paths, self._folder_of, self._source.field or "")

    def add_consumed(self, size: int) -> None:
        self._finished_bytes += size

    def _workbook_table(self, path: str) -> Iterator[Table]:
        from fastseg.files.tables.xlsx.table import read_sheet
        from fastseg.files.tables.xlsx.workbook import Workbook

        with Workbook(path) as workbook:
            yield read_sheet(workbook, self._source.field, self._source.sheet)

    def tables(self, texts_only: bool = False) -> Iterator[Table]:
        """One for each input. Each stays open until the next is asked for."""
        from fastseg.files.tables.delimited import read_delimited
        from fastseg.files.tables.json_records import read_json

        field, limit = self._source.field or "", self._source.max_line_bytes
        self._finished_bytes, self._repaired = 0, []
        inputs = list(zip(self.paths, self.forms, strict=True))
        if forms.PARQUET in self.forms:
            parquet = self.parquet_files([path for path, form in inputs if form == forms.PARQUET])
        for index, (path, form) in enumerate(inputs):
            if form == forms.PARQUET:
                yield parquet.table(path, self.add_consumed, texts_only)
            elif form == forms.XLSX:
                yield from self._workbook_table(path)
                self.add_consumed(self._statuses[index].st_size)
            else:
                with self._reading(index) as file:
                    read = read_delimited if form in (forms.CSV, forms.TSV) else read_json
                    yield read(
                        file.name, form, file.verbatim("," if form == forms.JSON else "\r"), field, limit
                    )

    def texts(self) -> Iterator[Texts]:
        """The texts of every input in order, whatever its form, in batches of a few hundred KB."""
        if not self.forms:
            return map(lambda pair: Texts(*pair), self._indexed_blocks())
        tables = enumerate(self.tables(texts_only=True))
        return (Texts(index, rows.texts) for index, table in tables for rows in table.batches)

    def work_on_texts(
        self, work: Callable[[Texts], Any], take: Callable[[Any], object], threads: int, label: str = ""
    ) -> None:
        """`take` gets the results in order. With 0 threads, the calling one does the work."""
        threads = min(threads, _MAX_THREADS)
        budget = 2 * threads * BLOCK_SIZE
        pipeline = Pipeline(self.texts(), work, take, weigh=lambda texts: texts.size, budget=budget)
        with Progress(self.size, self.consumed, label=label) as progress:
            pipeline.run(threads, progress.show, awaits_reading=forms.PARQUET in self.forms)

    def consumed(self) -> int:
        file = self._current
        return self._finished_bytes + (file.stream.consumed if file else 0)

    def report(self) -> None:
        """Say what --errors replace did. Call it once everything is decoded."""
        for file in self._repaired:
            file.report()

    @contextlib.contextmanager
    def spooled(self) -> Iterator[None]:
        """Keep what the pipes say in temporary files, so that the input can be read twice."""
        import tempfile

        with contextlib.ExitStack() as stack:
            for index in range(len(self.paths)):
                if not self._can_reopen(index):
                    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="fastseg-"))
                    _copy(self._open(index).stream, copy := os.path.join(folder, "input"))
                    self._copies[index] = copy
            yield


def _copy(stream: ByteStream, destination: str) -> None:
    try:
        with contextlib.closing(stream), open(destination, "wb") as copy:
            while data := stream.read(BLOCK_SIZE):
                copy.write(data)
    except OSError as error:
        raise InputError(
            f"{destination}: cannot keep a copy of the pipe: {error.strerror}; set TMPDIR"
        ) from None

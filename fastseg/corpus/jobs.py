"""Run a job on every batch of a corpus, and the jobs that add columns to a table."""

from __future__ import annotations

import contextlib
import os

from fastseg.corpus.progress import progress
from fastseg.engine.output._texts import Strings
from fastseg.errors import InputError
from fastseg.files import parallel
from fastseg.files._lines import strings
from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Sequence
    from typing import Any, Protocol, TypeVar

    from fastseg.analysis.report import Report
    from fastseg.core import Core
    from fastseg.corpus.reader import Corpus
    from fastseg.corpus.texts import Batch, LineBatch, RowBatch

    Result = TypeVar("Result")
    Chunks = Iterable[bytes | memoryview]

    class Analysis(Protocol):
        def work(self, texts: Any, groups: list[str] | str | None = None) -> Any: ...
        def take(self, part: Any) -> None: ...
        def report(self) -> Report: ...

    class Columns(Protocol):
        names: Sequence[str]

        def cells(self, batch: RowBatch, shape: str) -> Sequence[Any]:
            """A column for each name, in a shape of files/tables/base_writer.py."""


def run(
    corpus: Corpus,
    core: Core,
    work: Callable[[Any], Result],
    threads: int,
    *,
    batches: Iterable[Batch] | None = None,
    may_fork: bool = False,
    label: str | None = "",
) -> Generator[Result]:
    """`work` on each batch, in order. It `may_fork` if it keeps no state and its results can be pickled."""
    forks = False
    if core.method == "neural":  # which has threads of its own
        threads = 1
    elif Inner(core).needs_python:  # threads would wait for the GIL, and be deaf to Ctrl-C in a pattern
        forks = may_fork and parallel.CAN_FORK
        threads = threads if forks else 1
    mapped = parallel.ordered_map(
        work, batches or corpus.batches(), threads, weigh=lambda batch: batch.weight, forks=forks
    )
    with progress(corpus.size, label) as show, contextlib.closing(mapped):
        for result in mapped:
            yield result
            del result
            show(corpus.read_bytes())


def analyse(
    corpus: Corpus, core: Core, job: Any, threads: int, takes_lines: bool = False, label: str = ""
) -> None:
    """Give every batch to a job of fastseg.analysis. One that `takes_lines` is spared making strings."""

    def work(batch: Batch) -> Any:
        groups = batch.groups()
        return (
            batch.apply(lambda texts: job.work(texts, groups))
            if takes_lines
            else job.work(batch.strings(), groups)
        )

    for part in run(corpus, core, work, threads, label=label):
        job.take(part)


def prepared(core: Core, work: Callable[[Any], Result]) -> Callable[[Any], Result]:
    """The neural encoder is quick only if it sees a batch's texts together first."""

    def work_prepared(batch: Batch) -> Result:
        with Inner(core).prepared([text for text in batch.strings() if text]):
            return work(batch)

    return work_prepared if core.method == "neural" else work


class Tokens:
    """The job of `bulk`. It takes a Writer's settings. With a `separator`, tokens are always one string."""

    def __init__(
        self, core: Core, name: str = "tokens", separator: str | None = None, **settings: Any
    ) -> None:
        self.core = core
        self.names: Sequence[str] = [name]
        self.writer = Inner(core).writer(separator=separator or " ", **settings)
        self._has_objects = self.writer.format == "jsonl"
        self.has_lists = self._has_objects or separator is None
        self._process = os.getpid()

    def _portable(self, chunks: Chunks) -> Chunks:
        """A huge line's chunks are made only as they are written, unless they must cross from a fork."""
        return chunks if os.getpid() == self._process else [b"".join(chunks)]

    def lines(self, batch: LineBatch) -> Chunks:
        return self._portable(batch.apply(lambda lines: self.writer.lines(lines, batch.first_line)))

    def records(self, batch: RowBatch, replaces: bool) -> Chunks | None:
        """JSON Lines with their tokens, from bytes to bytes; or None, if the kernel does not take them."""
        from fastseg.engine.output._records import RecordError, Records

        block, field, [name] = getattr(batch.rows, "block", None), batch.rows.table.field or "", self.names
        if block is None or batch.unwraps or not self.has_lists:
            return None
        keys = field.encode("utf-8", "surrogatepass"), name.encode("utf-8", "surrogatepass")
        try:
            records = block.apply(lambda data: Records(data, *keys, replaces))
        except RecordError:  # a nested field, or a fault, which Python's parser will name
            return None
        return self._portable(self.writer.records(records, name))

    def cells(self, batch: RowBatch, shape: str) -> Sequence[Any]:
        from fastseg.files.tables.base_writer import ARROW, JSON, PACKED, Packed
        from fastseg.files.tables.cells import Literal

        if shape == ARROW:
            return [self._arrow(batch)]
        texts = batch.strings()
        has_nulls, is_json = None in texts, self._has_objects or (self.has_lists and shape == JSON)
        write = self.writer.json_cells if is_json else self.writer.cells
        packed = Packed(*write(Strings([text or "" for text in texts] if has_nulls else texts)))  # type: ignore[arg-type]
        if shape == PACKED and not has_nulls:
            return [packed]
        cells: list[Any] = strings(*packed)
        if is_json and shape == JSON:
            cells = list(map(Literal, cells))
        return [
            [text if text is None else cell for text, cell in zip(texts, cells, strict=True)]
            if has_nulls
            else cells
        ]

    def _arrow(self, batch: RowBatch) -> Any:
        from fastseg.integrations import columns

        shape = columns.OBJECTS if self._has_objects else columns.WORDS if self.has_lists else columns.JOINED
        texts = None if batch.unwraps else getattr(batch.rows, "arrow_texts", None)
        try:
            texts = batch.strings() if texts is None else texts
            return columns.write(texts, self.writer, shape, threads=1, keep_whitespace=self._has_objects)
        except InputError as error:
            raise InputError(f"{batch.rows.path or batch.rows.table.name}: {error}") from None


class WordLists:
    """Columns of words. `find` takes texts to a column for each name, with a list or None for each text."""

    def __init__(
        self, names: Sequence[str], find: Callable[[list[str | None]], Sequence[Sequence[list[str] | None]]]
    ) -> None:
        self.names, self._find = names, find

    def cells(self, batch: RowBatch, shape: str) -> Sequence[Any]:
        from fastseg.files.tables.base_writer import ARROW, JSON

        columns = self._find(batch.strings())
        if shape == ARROW:
            import pyarrow as pa

            return [pa.array(column, pa.list_(pa.string())) for column in columns]
        return columns if shape == JSON else [list(map(_spaced, column)) for column in columns]


def _spaced(words: list[str] | None) -> str | None:
    """Spaces part the words, so one inside a word is written _."""
    return None if words is None else " ".join(["_".join(word.split()) for word in words])

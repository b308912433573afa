"""The tokens of a batch of a table's texts, in the shape that each form of output takes."""

from __future__ import annotations

from typing import Any, Protocol

from fastseg.cli.bulk.formats import Formatter, writer_for
from fastseg.cli.settings import OutputSettings
from fastseg.engine.output._texts import Cells
from fastseg.files.tables.cells import Literal
from fastseg.segmenter import Segmenter


class CellMaker(Protocol):
    """What fills a table's new column. CellCutter says what each call gives."""

    def joined(self, texts: list[str | None]) -> list[Any]: ...
    def packed(self, texts: bytes, offsets: bytes) -> tuple[memoryview, memoryview]: ...
    def json(self, texts: list[str | None]) -> list[Any]: ...
    def arrow(self, texts: Any) -> Any: ...


class CellCutter:
    """A null gives a null."""

    def __init__(self, output: OutputSettings, segmenter: Segmenter) -> None:
        self._formatter = Formatter(output, segmenter)
        self._writer = writer_for(output, segmenter)
        self._has_objects = output.format == "jsonl"
        self._has_lists = self._has_objects or output.separator == " "

    def joined(self, texts: list[str | None]) -> list[Any]:
        """For a cell of text."""
        return self.json(texts) if self._has_objects else self._formatter.joined(texts)

    def packed(self, texts: bytes, offsets: bytes) -> tuple[memoryview, memoryview]:
        """`joined`, from UTF-8 with int64 offsets to offsets and UTF-8."""
        write = self._writer.json_cells if self._has_objects else self._writer.cells
        return write(Cells(texts, memoryview(offsets).cast("q")))

    def json(self, texts: list[str | None]) -> list[Any]:
        """A JSON array for each, or one string if a separator was chosen."""
        if not self._has_lists:
            return self.joined(texts)
        return [array and Literal(array) for array in self._formatter.json(texts)]

    def arrow(self, texts: Any) -> Any:
        """The same as an Arrow column. `texts` may be one too."""
        return self._formatter.arrow(texts, joined=not self._has_lists)

"""A batch of texts, whatever it was read from."""

from __future__ import annotations

from fastseg.engine.output._texts import Lines
from fastseg.files import decoding

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from fastseg.files.decoding import Block
    from fastseg.files.tables.table import Rows

    Result = TypeVar("Result")


class Batch:
    """Texts of the input whose index is `file`. Any thread may ask for them."""

    file: int
    group: str | None = None  # of them all

    def __init__(self, file: int, size: int, pauses: bool) -> None:
        self.file = file
        # After a pause, all must be answered before more is read.
        self.weight = float("inf") if pauses else size / decoding.BLOCK_SIZE

    def strings(self) -> list[str | None]:
        """One for each line or row. A null is None."""
        raise NotImplementedError

    def groups(self) -> list[str] | str | None:
        """The group of each text, or of them all."""
        return self.group

    def apply(self, work: Callable[[Any], Result]) -> Result:
        """Give `work` the texts in the quickest form: strings, or Lines for it to validate."""
        return work(self.strings())

    def text(self) -> str:
        """Whole lines, for when it does not matter where a record ends."""
        return "".join([f"{text}\n" for text in self.strings() if text])


class LineBatch(Batch):
    def __init__(self, file: int, block: Block, first_line: int) -> None:
        super().__init__(file, len(block.raw), block.pauses)
        self.block, self.first_line = block, first_line  # counted through all the inputs

    def strings(self) -> list[str | None]:
        return [*self.block.text().split("\n")[:-1]]

    def apply(self, work: Callable[[Any], Result]) -> Result:
        return self.block.apply(lambda data: work(Lines(data)))

    def text(self) -> str:
        return self.block.text()


class RowBatch(Batch):
    def __init__(self, file: int, rows: Rows, by: str | None = None, unwraps: bool = False) -> None:
        super().__init__(file, rows.size, rows.pauses)
        self.rows, self.by, self.unwraps = rows, by, unwraps

    def strings(self) -> list[str | None]:
        if not self.unwraps:
            return self.rows.texts
        from fastseg.files.wrapping import unwrapped_text

        return [text and unwrapped_text(text) for text in self.rows.texts]

    def groups(self) -> list[str] | str | None:
        return (
            self.group if self.by is None else [(group or "").strip() for group in self.rows.column(self.by)]
        )

"""The output options of `bulk` and `cut`, applied to texts that are Python strings or Arrow columns."""

from __future__ import annotations

import itertools

from fastseg.inner import Inner

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from fastseg.cli.settings import OutputSettings
    from fastseg.engine.output._texts import Texts
    from fastseg.engine.output.writer import Writer
    from fastseg.segmenter import Segmenter


def writer_for(output: OutputSettings, segmenter: Segmenter) -> Writer:
    return Inner(segmenter).writer(
        format=output.format,
        separator=output.separator,
        tags=output.tags,
        universal=output.universal,
        search=output.search,
    )


def _batch(texts: Sequence[str | None]) -> Texts:
    from fastseg.engine.output._texts import Strings

    return Strings([text or "" for text in texts])


def _split(texts: Sequence[str | None], offsets: memoryview, data: memoryview) -> list[str | None]:
    return [
        None if text is None else str(data[start:end], "utf-8", "surrogatepass")
        for text, (start, end) in zip(texts, itertools.pairwise(offsets), strict=True)
    ]


class Formatter:
    """Each call cuts a batch without the GIL, and threads may share one. A null gives a null."""

    def __init__(self, output: OutputSettings, segmenter: Segmenter) -> None:
        self._writer = writer_for(output, segmenter)

    def lines(self, texts: Sequence[str]) -> bytes:
        """The output for lines of input."""
        return b"".join(self._writer.lines(_batch(texts)))

    def joined(self, texts: Sequence[str | None]) -> list[str | None]:
        """Each text's tokens, as the text format writes them."""
        return _split(texts, *self._writer.cells(_batch(texts)))

    def json(self, texts: Sequence[str | None]) -> list[str | None]:
        """A JSON array for each text: of objects in the jsonl format, otherwise of strings."""
        return _split(texts, *self._writer.json_cells(_batch(texts)))

    def arrow(self, column: Any, *, joined: bool = False) -> Any:
        """What `json`, or `joined`, gives, as a chunked array. `column` is Arrow's, or a list."""
        from fastseg.integrations import columns

        shape = (
            columns.JOINED if joined else columns.OBJECTS if self._writer.format == "jsonl" else columns.WORDS
        )
        return columns.write(column, self._writer, shape, threads=1, keep_whitespace=shape == columns.OBJECTS)

"""The tokens of a batch of a table's texts, in the shape that each form of output takes."""

from __future__ import annotations

from typing import Any

from fastseg.cli.bulk.formats import Formatter
from fastseg.cli.settings import OutputSettings
from fastseg.io.tables.cells import Literal
from fastseg.segmenter import Segmenter


class CellCutter:
    """A null gives a null."""

    def __init__(self, output: OutputSettings, segmenter: Segmenter) -> None:
        self._formatter = Formatter(output, segmenter)
        self._has_objects = output.format == "jsonl"
        self._has_lists = self._has_objects or output.separator == " "

    def joined(self, texts: list[str | None]) -> list[Any]:
        """For a cell of text."""
        if self._has_objects:
            return self.json(texts)
        return [text and self._formatter.separator.join(self._formatter.values(text)) for text in texts]

    def json(self, texts: list[str | None]) -> list[Any]:
        """A JSON array for each, or one string if a separator was chosen."""
        if not self._has_lists:
            return self.joined(texts)
        return [
            None if text is None else Literal("".join(self._formatter.json_array(text))) for text in texts
        ]

    def arrow(self, texts: Any) -> Any:
        """The same as an Arrow column. `texts` may be one too."""
        from fastseg.integrations import arrow
        from fastseg.io.tables.parquet import pa

        formatter = self._formatter
        if formatter.is_plain and self._has_lists:
            texts = pa.array(texts, pa.string()) if isinstance(texts, list) else texts
            return arrow.cut(texts, formatter.segmenter, threads=1, keep_whitespace=False)
        texts = texts if isinstance(texts, list) else texts.to_pylist()
        if not self._has_lists:
            return pa.array(self.joined(texts), pa.large_string())
        kind = arrow.TOKENS
        if self._has_objects:
            fields = {"text": pa.string(), "start": pa.int64(), "end": pa.int64(), "kind": pa.string()}
            kind = pa.large_list(pa.struct(fields | ({"tag": pa.string()} if formatter.tags else {})))
        return pa.array([None if text is None else formatter.values(text) for text in texts], kind)

"""Chooses the compiled format for a batch of texts. Only patterns, rules and trained models need the GIL."""

from __future__ import annotations

import contextlib
import sys

from fastseg.engine.output._batches import written
from fastseg.engine.output._buffer import Pool
from fastseg.engine.output._format import Names
from fastseg.engine.output._joined import Joined
from fastseg.errors import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from fastseg.engine.output._format import Format, Rewriter
    from fastseg.engine.output._records import Records
    from fastseg.engine.output._texts import Texts
    from fastseg.engine.run._engine import Engine

    Guidance = Callable[[str], tuple[Any, ...]]
    Prepared = Callable[[list[str]], contextlib.AbstractContextManager[Any]]

# Output past this is made only as it is asked for, so that a huge line's never lies in memory whole.
_CHUNK_SIZE = 6 << 20


def _json_inside(text: str) -> str:
    """As it stands between quotation marks, with the escapes of _json.pyx."""
    from json.encoder import encode_basestring

    inside = encode_basestring(text)[1:-1]
    return inside.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


_TAG_SPELLINGS: dict[str, Callable[[str], str]] = {
    "text": lambda tag: "/" + tag,
    "syllables": lambda tag: "/" + "_".join(tag.split()),
    "string": lambda tag: "/" + _json_inside(tag),
    "object": lambda tag: '", "tag": "' + _json_inside(tag),
    "conllu": lambda tag: "\t" + ("_".join(tag.split()) or "_"),
}


class TokenLists:
    """Arrow's buffers. Text i has the tokens from rows[i] to rows[i + 1], and token j is the bytes of `data`
    from byte_ends[j] to byte_ends[j + 1]. Numbers are int64, but `kinds` are uint8 and `tags` uint32."""

    def __init__(self, data: memoryview, columns: Any, tag_names: list[str]) -> None:
        self.data, self.rows, self.byte_ends = data, columns.cell_ends, columns.byte_ends
        self.starts, self.ends, self.kinds = columns.starts, columns.ends, columns.kinds  # or None
        self.tags, self.tag_names = columns.tags, tag_names


class Writer:
    """Writes what one Segmenter makes of `Lines`, `Cells` or `Records`. Threads may share one.

    Every call raises UnicodeDecodeError for a text that is not UTF-8, before it gives anything.
    """

    def __init__(
        self,
        engine: Engine,
        guidance: Guidance,
        *,
        drops: bool,
        spaced: bool,
        ruled: bool,
        prepared: Prepared = contextlib.nullcontext,
        rewriter: Callable[[], Rewriter] | None = None,
        format: str = "text",
        separator: str = " ",
        tags: bool = False,
        universal: bool = False,
        search: bool = False,
    ) -> None:
        self.format, self.tags, self.search = format, tags or universal, search
        if search and (self.tags or format == "conllu"):
            raise SettingError("search tokens overlap, so they cannot be tagged or put in CoNLL-U")
        if rewriter and (self.tags or search or format == "conllu"):
            raise SettingError("index terms cannot be tagged, mixed with search tokens or put in CoNLL-U")
        self._engine, self._guidance, self._prepared = engine, guidance, prepared
        self._rewriter, self._separator, self._universal = rewriter, separator, universal
        self._drops, self._spaced, self._ruled = drops, spaced, ruled
        self._tag_names = list(engine._labeller().names) if self.tags else []
        self._spelt: dict[str, Names] = {}
        self._pool = Pool()

    def guide(self, texts: Texts) -> Texts:
        """The part of the work that holds the GIL. The other calls do it if it was not done."""
        texts.guide(self._engine, self._guidance, self._prepared)
        return texts

    def lines(self, texts: Texts, first_line: int = 1) -> Iterator[memoryview]:
        """A line for each text; in CoNLL-U a sentence, whose id counts from `first_line`."""
        if self.format == "text":
            return self._chunks(texts, self._joined(cells=False))
        if self.format == "jsonl":
            from fastseg.engine.output._json import JsonLines

            return self._chunks(texts, JsonLines(**self._json_settings()))
        from fastseg.engine.output._conllu import Conllu

        settings = self._settings("conllu") | {"universal": True}
        return self._chunks(texts, Conllu(first_line, self._drops, **settings))

    def records(self, records: Records, target: str) -> Iterator[memoryview]:
        """Each record with a last field of this name, which holds what `json_cells` gives."""
        from fastseg.engine.output._records import WithTokens

        key = _encoded(f'"{_json_inside(target)}": ')
        is_plain = self.format == "text" and not (self.tags or self.search)
        return self._chunks(
            records, WithTokens(records, key, short_escapes=not is_plain, **self._json_settings())
        )

    def cells(self, texts: Texts) -> tuple[memoryview, memoryview]:
        """Each text's tokens, joined as in the text format: int64 offsets from 0, and UTF-8."""
        return self._cells(texts, self._joined(cells=True))

    def json_cells(self, texts: Texts) -> tuple[memoryview, memoryview]:
        """`cells` with a JSON array for each text: of objects in the jsonl format, otherwise of strings."""
        from fastseg.engine.output._json import JsonArrays

        return self._cells(texts, JsonArrays(cells=True, **self._json_settings()))

    def lists(
        self, texts: Texts, *, keep_whitespace: bool, with_offsets: bool = False, attach_tags: bool = False
    ) -> TokenLists:
        """`with_offsets` adds starts, ends and kinds. `attach_tags` writes word/tag, and gives no `tags`."""
        from fastseg.engine.output._columns import Columns

        columns = Columns(keep_whitespace, with_offsets, attach_tags, **self._settings("text"))
        return TokenLists(self._whole(texts, columns), columns, self._tag_names)

    def _settings(self, spelling: str) -> dict[str, Any]:
        if self.tags and spelling not in self._spelt:
            self._spelt[spelling] = Names(map(_encoded, map(_TAG_SPELLINGS[spelling], self._tag_names)))
        return {"tag_names": self._spelt.get(spelling), "universal": self._universal, "search": self.search}

    def _json_settings(self) -> dict[str, Any]:
        if self.format != "jsonl" or self._rewriter:
            return self._settings("string") | {"kind_names": None}
        from fastseg.tokens import KINDS

        return self._settings("object") | {"kind_names": Names(map(str.encode, KINDS))}

    def _joined(self, cells: bool) -> Format:
        settings = self._settings("syllables" if self._separator == " " else "text")
        return Joined(self._separator.encode(), self._spaced or self._ruled, cells=cells, **settings)

    def _written(
        self, texts: Texts, format: Format, pool: Pool | None, limit: int
    ) -> Iterator[tuple[memoryview, bool]]:
        format.rewriter = self._rewriter() if self._rewriter else None
        return written(self._engine, self.guide(texts), format, pool, limit)

    def _whole(self, texts: Texts, format: Format) -> memoryview:
        [(data, _)] = self._written(texts, format, None, sys.maxsize)
        return data

    def _cells(self, texts: Texts, format: Format) -> tuple[memoryview, memoryview]:
        data = self._whole(texts, format)
        return memoryview(format.cell_ends).cast("q"), data

    def _chunks(self, texts: Texts, format: Format) -> Iterator[memoryview]:
        """The first is made at once, by the thread that calls."""
        chunks = self._written(texts, format, self._pool, _CHUNK_SIZE)
        first, is_last = next(chunks)
        if is_last:
            return iter([first])
        texts.check()
        return (chunk for part in ([(first, False)], chunks) for chunk, _ in part)

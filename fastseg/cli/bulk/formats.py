"""The output formats that `bulk` and `cut` share. Each gives a text's output piece by piece."""

from __future__ import annotations

import itertools
import json
from json.encoder import encode_basestring

from fastseg.inner import Inner
from fastseg.io.charsets import UTF8, decode_in_pieces

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from fastseg.cli.settings import OutputSettings
    from fastseg.segmenter import Segmenter
    from fastseg.tokens import Token

    Text = str | bytes  # a huge line stays in UTF-8, since its str could take four times the memory

# A longer text is taken in stretches, since its tokens as Python objects would fill memory.
STRETCH = 50_000
_MARGIN = 1000  # the end of a stretch is cut without seeing what follows, so it is not trusted
_WRITE_SIZE = 1 << 18
_LINE_BREAKS = dict.fromkeys(map(ord, "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"), " ")
_TAG_KEY = ', "tag": '
_encode_json = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode


def _on_one_line(json_text: str) -> str:
    """JSON allows these raw, but str.splitlines and some editors end a line at them."""
    return json_text.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")


def to_json(value: object) -> str:
    return _on_one_line(_encode_json(value))


def _pieces(text: Text) -> Iterable[str]:
    if len(text) <= STRETCH:
        return [text if isinstance(text, str) else text.decode()]
    if isinstance(text, bytes):
        return decode_in_pieces(text, UTF8, STRETCH)
    return (text[at : at + STRETCH] for at in range(0, len(text), STRETCH))


def encoded(pieces: Iterable[str]) -> Iterator[bytes]:
    waiting = bytearray()
    for piece in pieces:
        # A lone surrogate can only have come from a JSON escape, and goes back as one.
        waiting += piece.encode("utf-8", "backslashreplace")
        if len(waiting) > _WRITE_SIZE:
            yield bytes(waiting)
            waiting.clear()
    yield bytes(waiting)


def _joined(groups: Iterable[str], separator: str) -> Iterator[str]:
    for index, group in enumerate(filter(None, groups)):
        yield separator + group if index else group


def _stripped(pieces: Iterable[str]) -> Iterator[str]:
    held = None  # whitespace that waits to be followed by something else; None before the first text
    for piece in pieces:
        if core := piece.rstrip():
            yield core.lstrip() if held is None else held + core
            held = ""
        if held is not None:
            held += piece[len(core) :]


class Formatter:
    def __init__(self, output: OutputSettings, segmenter: Segmenter) -> None:
        self.segmenter = segmenter
        self.format: str = output.format
        self.separator: str = output.separator
        self.tags, self.universal, self.search = output.tags, output.universal, output.search
        self.is_plain = output.is_plain
        self._lines = 0
        # Where a model's words are syllables with spaces between, the text format writes học_sinh.
        model = Inner(segmenter).model
        self._joins_syllables = model is not None and model.spaced and self.separator == " "

    def lines(self, data: bytes) -> Iterator[str]:
        """The output for lines of valid UTF-8."""
        for line in data.splitlines():
            yield from self.line(line)

    def line(self, text: Text) -> Iterator[str]:
        """The output for one line of input, line ends included."""
        self._lines += 1
        if self.format == "conllu":
            yield from self._conllu(text)
            return
        if self.format == "jsonl":
            yield '{"text": "'
            yield from (to_json(piece)[1:-1] for piece in _pieces(text))
            yield '", "tokens": '
            yield from self.json_array(text)
            yield "}"
        else:
            groups = self._words(text)
            if self._joins_syllables:
                groups = (["_".join(word.split()) for word in words] for words in groups)
            yield from _joined(map(self.separator.join, groups), self.separator)
        yield "\n"

    def values(self, text: str) -> list[Any]:
        """The tokens for a record: objects in the jsonl format, otherwise strings."""
        if self.format != "jsonl":
            return [word for words in self._words(text) for word in words]
        return [
            {"text": word, "start": offset + start, "end": offset + end, "kind": kind, "tag": tag}
            for offset, part, _ in self._stretches(text)
            for (word, start, end, kind), tag in self._tokens(part, self.universal)
        ]

    def json_array(self, text: Text) -> Iterator[str]:
        if self.format == "jsonl":
            groups = (self._json_objects(part, offset) for offset, part, _ in self._stretches(text))
        else:
            groups = (", ".join(map(encode_basestring, words)) for words in self._words(text))
        yield "["
        yield from _joined(map(_on_one_line, groups), ", ")
        yield "]"

    def _stretches(self, text: Text) -> Iterator[tuple[int, str, str]]:
        """Parts of a text, each with its offset and the character after it.

        A part ends where a token does, and if possible where a sentence does.
        """
        offset, rest = 0, ""
        for piece in _pieces(text):
            rest += piece
            while len(rest) > STRETCH:
                ends = self.segmenter.boundaries(rest[:STRETCH]).tolist()
                ends = [end for end in ends if end < STRETCH - _MARGIN] or [STRETCH]
                stops = (end for end in reversed(ends) if end > STRETCH // 2 and rest[end - 1] in "。！？\n")
                size = next(stops, ends[-1])
                yield offset, rest[:size], rest[size]
                offset, rest = offset + size, rest[size:]
        yield offset, rest, ""

    def _words(self, text: Text) -> Iterator[list[str]]:
        for _, part, _ in self._stretches(text):
            if self.tags:
                pairs = self.segmenter.tag(part, universal=self.universal)
                yield [f"{word}/{tag}" for word, tag in pairs if not word.isspace()]
            else:
                words = self.segmenter.cut_for_search(part) if self.search else self.segmenter.cut(part)
                yield list(filter(str.strip, words))

    def _tokens(self, part: str, universal: bool) -> Iterable[tuple[Token, str]]:
        """Each token with its tag, which is empty if none was asked for."""
        tokens = self.segmenter.tokenize_for_search(part) if self.search else self.segmenter.tokenize(part)
        if not self.tags:
            return zip(tokens, itertools.repeat(""))
        return zip(tokens, [tag for _, tag in self.segmenter.tag(part, universal=universal)], strict=True)

    def _json_objects(self, part: str, offset: int) -> str:
        """Written out here, since making a dict of each token and encoding it takes three times as long."""
        return ", ".join(
            [
                f'{{"text": {encode_basestring(word)}, "start": {offset + start}, "end": {offset + end}, '
                f'"kind": "{kind}"{tag and _TAG_KEY + encode_basestring(tag)}}}'
                for (word, start, end, kind), tag in self._tokens(part, self.universal)
            ]
        )

    def _conllu(self, text: Text) -> Iterator[str]:
        """One sentence for each line that has a token. Its sent_id is the line's number."""
        from fastseg.tagging.tagsets import to_universal

        count = 0
        for _, part, following in self._stretches(text):
            rows, after = [], part + (following or " ")
            for token, tag in self._tokens(part, universal=False):
                if not (word := " ".join(token.text.split())):
                    continue
                if not count:
                    yield f"# sent_id = {self._lines}\n# text = "
                    yield from (piece.translate(_LINE_BREAKS) for piece in _stripped(_pieces(text)))
                    yield "\n"
                count += 1
                tags = f"{to_universal(word, tag)}\t{tag}" if tag else "_\t_"
                spacing = "_" if after[token.end].isspace() else "SpaceAfter=No"
                rows.append(f"{count}\t{word}\t_\t{tags}\t_\t_\t_\t_\t{spacing}\n")
            yield "".join(rows)
        if count:
            yield "\n"

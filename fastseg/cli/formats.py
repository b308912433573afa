"""The output formats that `bulk` and `cut` share. Each gives a text's output piece by piece."""

from __future__ import annotations

import argparse
import json

from fastseg.cli import options
from fastseg.errors import SettingError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

    from fastseg.segmenter import Segmenter

# A longer text is taken in stretches, since its tokens as Python objects would fill memory.
_STRETCH = 100_000
_MARGIN = 1000  # the end of a stretch is cut without seeing what follows, so it is not trusted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=("text", "jsonl", "conllu"), default="text", help="jsonl has offsets and kinds")
    add("--separator", default=" ", metavar="TEXT", help=r"between tokens (default: a space; \t is a tab)")
    add("--tags", action="store_true", help="add each word's part of speech, in the PKU set")
    add("--universal", action="store_true", help="the same, in the Universal set")
    add("--search", action="store_true", help="also give the lexicon words inside long tokens")
    add("--stop-words", metavar="FILE", help="leave out these words, listed one to a line")
    add("--no-punctuation", action="store_true", help="leave out punctuation")


def to_json(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    # JSON allows these raw, but str.splitlines and some editors end a line at them.
    return text.replace("\u2028", r"\u2028").replace("\u2029", r"\u2029").replace("\x85", r"\u0085")


def joined(groups: Iterable[str], separator: str) -> Iterator[str]:
    for index, group in enumerate(filter(None, groups)):
        yield separator + group if index else group


class Formatter:
    def __init__(self, args: argparse.Namespace) -> None:
        self.format: str = args.format
        self.separator: str = args.separator.replace(r"\t", "\t")
        self.tags, self.universal, self.search = args.tags or args.universal, args.universal, args.search
        if self.search and (self.tags or self.format == "conllu"):
            raise SettingError("--search gives overlapping tokens, which cannot be tagged or put in CoNLL-U")
        if not (self.separator and all(c.isprintable() or c in "\t\x1f\u3000" for c in self.separator)):
            raise SettingError(f"--separator must be printable and not empty, not {self.separator!r}")
        stop_words = []
        if args.stop_words:
            from fastseg.corpus.decoding import read_lines

            lines = options.read_side_file(
                lambda *path, **how: list(read_lines(*path, **how)), args.stop_words, args
            )
            stop_words = [line.strip() for line in lines]
        self.segmenter: Segmenter = options.make_segmenter(
            args, keep_punctuation=not args.no_punctuation, stop_words=stop_words
        )
        self.is_plain = self.format == "text" and not (self.tags or self.search)
        self._lines = 0

    def line(self, text: str) -> Iterator[str]:
        """The output for one line of input, line ends included."""
        self._lines += 1
        if self.format == "conllu":
            yield from self._conllu(text)
            return
        if self.format == "jsonl":
            yield '{"text": "'
            yield from (to_json(text[at : at + _STRETCH])[1:-1] for at in range(0, len(text), _STRETCH))
            yield '", "tokens": '
            yield from self.json_array(text)
            yield "}"
        else:
            yield from joined(map(self.separator.join, self._words(text)), self.separator)
        yield "\n"

    def values(self, text: str) -> Iterable[list[Any]]:
        """The tokens for a record: objects in the jsonl format, otherwise strings."""
        return self._objects(text, self.universal) if self.format == "jsonl" else self._words(text)

    def json_array(self, text: str) -> Iterator[str]:
        yield "["
        yield from joined((to_json(values)[1:-1] for values in self.values(text)), ", ")
        yield "]"

    def _stretches(self, text: str) -> Iterator[tuple[int, str]]:
        """Parts of a text with their offsets. Each ends where a token does, if possible with a sentence."""
        start = 0
        while len(text) - start > _STRETCH:
            window = text[start : start + _STRETCH]
            ends = [end for end in self.segmenter.boundaries(window).tolist() if end < _STRETCH - _MARGIN]
            stops = [end for end in ends if window[end - 1] in "。！？\n" and end > _STRETCH // 2]
            size = (stops or ends or [_STRETCH])[-1]
            yield start, window[:size]
            start += size
        yield start, text[start:]

    def _words(self, text: str) -> Iterator[list[str]]:
        for _, part in self._stretches(text):
            if self.tags:
                pairs = self.segmenter.tag(part, universal=self.universal)
                yield [f"{word}/{tag}" for word, tag in pairs if not word.isspace()]
            else:
                words = self.segmenter.cut_for_search(part) if self.search else self.segmenter.cut(part)
                yield [word for word in words if not word.isspace()]

    def _objects(self, text: str, universal: bool) -> Iterator[list[dict[str, Any]]]:
        tokenize = self.segmenter.tokenize_for_search if self.search else self.segmenter.tokenize
        for offset, part in self._stretches(text):
            objects = [
                {"text": word, "start": offset + start, "end": offset + end, "kind": kind}
                for word, start, end, kind in tokenize(part)
            ]
            if self.tags:
                for token, (_, tag) in zip(
                    objects, self.segmenter.tag(part, universal=universal), strict=True
                ):
                    token["tag"] = tag
            yield objects

    def _conllu(self, text: str) -> Iterator[str]:
        """One sentence for each line that has a token. Its sent_id is the line's number."""
        from fastseg.models.tagging.tagsets import to_universal

        count = 0
        for objects in self._objects(text, universal=False):
            rows = []
            for token in objects:
                word, end, tag = " ".join(token["text"].split()), token["end"], token.get("tag")
                if not word:
                    continue
                if not count:
                    yield f"# sent_id = {self._lines}\n# text = "
                    yield text.strip().translate(_LINE_BREAKS)
                    yield "\n"
                count += 1
                tags = f"{to_universal(word, tag)}\t{tag}" if tag else "_\t_"
                spacing = "_" if text[end : end + 1].isspace() or end == len(text) else "SpaceAfter=No"
                rows.append(f"{count}\t{word}\t_\t{tags}\t_\t_\t_\t_\t{spacing}\n")
            yield "".join(rows)
        if count:
            yield "\n"


_LINE_BREAKS = dict.fromkeys(map(ord, "\t\n\v\f\r\x1c\x1d\x1e\x85\u2028\u2029"), " ")

"""Read a segmented corpus: words parted by spaces, `word/tag` pairs, or CoNLL-U."""

from __future__ import annotations

import itertools
import os
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fastseg.errors import InputError, SettingError
from fastseg.files.decoding import read_lines
from fastseg.files.streams import display_name

_SAMPLE_LINES = 200
_TAGGED = re.compile(r".+/[A-Za-z][A-Za-z0-9_$-]*(?:\]/?[A-Za-z]*)?")
_CONLLU_ROW = re.compile(r"[0-9]+(?:[-.][0-9]+)?\t[^\t]+(?:\t[^\t]*){8}")
_COMPOUND_END = re.compile(r"(.+/[A-Za-z0-9]+)\]/?[A-Za-z]*")
_ARTICLE_NUMBER = re.compile(r"[0-9]{8}-[0-9]{2}-[0-9]{3}-[0-9]{3}/m")

NumberedLines = Iterable[tuple[int, str]]
_LONGEST_USUAL_WORD = 15  # in characters; what is longer is more likely a clause


class Sentence(NamedTuple):
    words: list[str]
    tags: list[str] | None


def had_space(before: str, word: str) -> bool:
    """Two Latin words or numbers in a row had a space between them, which a segmented corpus has lost."""
    seam = before[-1] + word[0]
    return seam.isascii() and seam.isalnum()


def _read_words(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    return (Sentence(words, None) for _, line in lines if (words := line.split()))


def _without_brackets(tokens: list[str]) -> list[str]:
    """The People's Daily brackets compounds, as in `[人民/n 银行/n]nt`. Keep the words inside."""
    opened: list[int] = []
    for index, token in enumerate(tokens):
        if token.startswith("[") and not token.startswith("[/"):
            opened.append(index)
        if opened and (match := _COMPOUND_END.fullmatch(token)):
            tokens[index] = match[1]
            first = opened.pop()
            tokens[first] = tokens[first][1:]
    return tokens


def _read_tagged(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    for number, line in lines:
        tokens = _without_brackets(line.split()) if "]" in line else line.split()
        if tokens and _ARTICLE_NUMBER.fullmatch(tokens[0]):
            del tokens[0]
        if not tokens:
            continue
        words, _, tags = zip(*[token.rpartition("/") for token in tokens], strict=True)
        if "" in words or "" in tags:
            bad = next(token for token, *pair in zip(tokens, words, tags, strict=True) if "" in pair)
            raise InputError(f"{name}: line {number}: expected word/tag, not {bad[:40]!r}")
        yield Sentence(list(words), list(tags))


def _read_conllu(lines: NumberedLines, name: str) -> Iterator[Sentence]:
    words: list[str] = []
    tags: list[str] = []
    for number, line in itertools.chain(lines, [(0, "")]):
        line = line.strip()
        if line.startswith("#"):
            continue
        if line and not _CONLLU_ROW.fullmatch(line):
            raise InputError(f"{name}: line {number}: expected the ten tab-separated columns of CoNLL-U")
        if words and (not line or line.startswith("1\t")):
            yield Sentence(words, tags if set(tags) != {"_"} else None)
            words, tags = [], []
        if line:
            index, word, _, universal, specific, _ = line.split("\t", 5)
            if index.isdigit():  # not a range or an empty node
                words.append(word)
                tags.append(specific if universal == "_" else universal)


_READERS = {"words": _read_words, "tagged": _read_tagged, "conllu": _read_conllu}
FORMATS = tuple(_READERS)


def _detect_format(lines: list[str]) -> str:
    rows = [line for line in map(str.strip, lines) if line and not line.startswith("#")]
    # Ten words parted by tabs could start with a number, but would hardly have an empty column too.
    if any(_CONLLU_ROW.fullmatch(row) and "\t_" in row for row in rows):
        return "conllu"
    tokens = [token for row in rows for token in row.split(None, 50)[:50]]
    return "tagged" if 2 * sum(1 for token in tokens if _TAGGED.fullmatch(token)) > len(tokens) else "words"


def read_corpus(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    errors: str = "strict",
    format: str | None = None,
) -> Iterator[Sentence]:
    """The sentences of a corpus, without the empty ones. `format` is one of FORMATS, or None to detect it."""
    if format is not None and format not in _READERS:
        raise SettingError(f"unknown corpus format {format!r}: choose from {', '.join(FORMATS)}")
    lines = enumerate(read_lines(path, encoding=encoding, errors=errors), 1)
    head = list(itertools.islice(itertools.dropwhile(lambda pair: not pair[1].strip(), lines), _SAMPLE_LINES))
    reader = _READERS[format or _detect_format([line for _, line in head])]
    yield from reader(itertools.chain(head, lines), display_name(path))


def is_unsegmented(sentences: list[Sentence]) -> bool:
    words = [word for sentence in sentences for word in sentence.words]
    in_clauses = sum(len(word) for word in words if len(word) > _LONGEST_USUAL_WORD and not word.isascii())
    return len(words) == len(sentences) or 2 * in_clauses > sum(map(len, words))

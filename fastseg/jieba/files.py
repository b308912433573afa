"""Reads what jieba's functions accept, and fails with the exceptions that their callers catch."""

from __future__ import annotations

import contextlib
import errno
import os
from collections.abc import Iterable, Iterator

from fastseg.errors import InputError

Path = str | os.PathLike[str]
Row = tuple[str, "float | None", "str | None"]  # word, count, tag


class MissingFile(InputError, FileNotFoundError):
    pass


class BadFile(InputError, ValueError):
    pass


def strdecode(sentence: str | bytes) -> str:
    """Text as it is, and bytes as UTF-8 or else GBK."""
    if isinstance(sentence, str):
        return str.__str__(sentence)  # a plain str, even for a subclass such as NumPy's
    if not isinstance(sentence, bytes | bytearray):
        raise TypeError(f"expected a str or bytes, not {type(sentence).__name__}")
    try:
        return sentence.decode()
    except UnicodeDecodeError:
        return sentence.decode("gb18030", "replace")


def existing(path: Path) -> str:
    """The absolute path."""
    absolute = os.path.abspath(path)
    if not os.path.exists(absolute):
        raise MissingFile(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    return absolute


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[str]:
    absolute = existing(path)
    try:
        yield absolute
    except InputError as error:
        raise BadFile(str(error)) from None


def lines_of(path: Path) -> list[str]:
    from fastseg.files.decoding import read_lines

    with _reading(path) as absolute:
        return list(read_lines(absolute))


def stop_words_of(path: Path) -> list[str]:
    from fastseg.files.wordlists import read_stop_words

    with _reading(path) as absolute:
        return read_stop_words(absolute)


def dictionary_rows(source: Path | Iterable[str | bytes]) -> list[Row]:
    """The `word [count] [tag]` rows of a path, an open file or a list of lines."""
    from fastseg.files.wordlists import read_word_list, word_list_of_lines

    if isinstance(source, str | os.PathLike):
        with _reading(source) as absolute:
            return list(zip(*read_word_list(absolute, phrases=True), strict=True))
    try:
        rows = word_list_of_lines(map(strdecode, source), str(getattr(source, "name", "the dictionary")))
    except InputError as error:
        raise BadFile(str(error)) from None
    return list(zip(*rows, strict=True))

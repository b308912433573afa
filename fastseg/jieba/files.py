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
    """The rows of a path, an open file or a list of lines. Where two forms fit, jieba's reading wins."""
    from fastseg.files.wordlists.reading import entries_of, read_list, read_list_lines

    if isinstance(source, str | os.PathLike):
        existing(source)
    try:
        if isinstance(source, str | os.PathLike):
            reading = read_list(os.path.abspath(source), "jieba")
        else:
            name = str(getattr(source, "name", "the dictionary"))
            reading = read_list_lines(map(strdecode, source), name, "jieba")
    except InputError as error:
        raise BadFile(str(error)) from None
    words, counts, tags = entries_of(reading)
    for index, flag in reading.flags.items():
        counts[index] = 0 if flag == "removed" else counts[index]
    return list(zip(words, counts, tags, strict=True))

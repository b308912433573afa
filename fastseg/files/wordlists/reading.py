"""Read a word list from a file of any form."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fastseg.errors import InputError
from fastseg.files import notices
from fastseg.files.decoding import TextFile
from fastseg.files.streams import display_name
from fastseg.files.tables import forms as table_forms
from fastseg.files.wordlists import rime, rows, scel
from fastseg.files.wordlists._plain_rows import read_plain_rows
from fastseg.files.wordlists.cells import RowError, quoted
from fastseg.files.wordlists.entries import Parser, Reading, Use, WordList
from fastseg.files.wordlists.forms import parser_for
from fastseg.files.wordlists.structured import structured_tables
from fastseg.limits import MAX_LIST_LENGTH, MAX_SCEL_BYTES

Path = str | os.PathLike[str]
Entry = tuple[str, str, "float | None", "str | None"]  # as a Segmenter keeps it: word, flag, count, tag
_MARKUP = r"(?i)\s*(?:<\?xml.|<!doctype html.|<html..|\{\\rtf.)"


def _read_line(line: str, parser: Parser, reading: Reading) -> None:
    if not parser.is_exact:
        has_remarks = not (("#" in line or "//" in line) and parser.is_full(line))
        line = rows.trimmed(line, has_remarks)
        row = line.strip()
        if reading.use == "stop" and rows.is_lone_mark(row):
            return reading.add(row)
        if not row or (has_remarks and rows.is_comment(row)):
            return None
    try:
        for entry in parser.parse(line):
            reading.add(*entry)
    except RowError as error:
        raise RowError(f"{error}: {line.strip()[:60]!r}") from None
    return None


def _read_lines(text: str, parser: Parser, reading: Reading) -> None:
    words, start, mark = reading.entries.words, parser.start, parser.plain_mark
    reading.line, reading.form = text.count("\n", 0, start), parser.name
    first, tag_names = len(words), dict[int, str]()
    is_tag = (
        rows.is_tag_after_count if mark == " " else lambda tag: len(tag) < 4 or rows.is_tag_after_count(tag)
    )
    while start < len(text):
        if mark:
            reading.line -= len(words)
            start = read_plain_rows(text, start, mark, *reading.entries, tag_names, is_tag)
            reading.line += len(words)
            if start == len(text):
                break
        end = text.index("\n", start)
        line, start = text[start:end], end + 1
        reading.line += 1
        if line.strip():
            _read_line(line, parser, reading)
        elif blank := re.compile(r"\s*\n").match(text, start):
            start, reading.line = blank.end(), reading.line + blank[0].count("\n")
    reading.line = 0
    if parser.start and not parser.is_exact:
        reading.drop_total(first)


def _joined(pieces: Iterable[str]) -> str:
    kept, length = [], 0
    for piece in pieces:
        if (length := length + len(piece)) > MAX_LIST_LENGTH:
            raise RowError(f"longer than the limit of {MAX_LIST_LENGTH:,} characters for a word list")
        kept.append(piece)
    return "".join(kept)


def _read_table(table: Iterable[Sequence[str]], form: str | None, reading: Reading) -> None:
    """As it would be saved with tabs, so that it gives the same words however it is saved."""
    lines = ("\t".join(map(quoted, cells) if cells[1:] else cells).replace("\n", " ") for cells in table)
    text = _joined(line.replace("\r", "") + "\n" for line in lines)
    _read_lines(text, parser_for(text, form, reading), reading)


def _cell(value: Any) -> str:
    text = "" if value is None else str(value).strip()
    if not text.isprintable() and re.search("[\ud800-\udfff]", text):
        raise RowError(f"half of a surrogate pair: {text[:60]!a}")
    return text


def read_text(text: str, form: str | None, reading: Reading) -> None:
    """Each of its lines ends in a line feed."""
    if re.match(_MARKUP, text):
        raise RowError("not a word list but XML, a web page or rich text: save it as plain text")
    if re.search(r"\0[^\n\0]*\0*[\1-\10]|[\1-\10][^\n\0]*\0", text[:1000]):
        raise RowError("not text but binary data: export the words as text")
    if re.search(r"(?m)^(?:```|\| ?:?--)", text[:1000]):  # Markdown's fences, and its rule under a header
        text = re.sub(r"(?m)^(?:```\w*|\|(?: ?:?-+:? ?\|)+ *)$", "", text)
    if form != "lines" and (tables := structured_tables(text, reading.name)) is not None:
        for table in tables:
            if all(len(row) == 1 for row in table):
                for (value,) in table:
                    reading.add(" ".join(rows.trimmed(_cell(value), False).splitlines()))
            else:
                _read_table(([*map(_cell, row), *[""] * (len(row) < 2)] for row in table), form, reading)
        reading.form = "JSON or a Python literal"
    else:
        _read_lines(text, rime.rime_parser(text) or parser_for(text, form, reading), reading)
    if reading.use == "jieba" and 0 in (counts := reading.entries.counts):  # only its own `word 0` removes
        removed = set(re.findall(r"(?m)^[^\S\n]*(\S.{0,254}?) +0+(?: +\S+)? *$", text))
        pairs = zip(reading.entries.words, counts, strict=True)
        counts[:] = [None if count == 0 and word not in removed else count for word, count in pairs]


def _text_of(path: Path, reading: Reading, **how: Any) -> str:
    file = TextFile(path, **how)
    text = _joined(block.text() for block in file.blocks())
    file.report()
    reading.encoding = file.encoding
    return text


def _read_file(path: Path, form: str | None, reading: Reading, **how: Any) -> None:
    if table_forms.binary_form(path) == table_forms.XLSX:
        from fastseg.files.tables.cells import as_text
        from fastseg.files.tables.workbooks import sheets

        for name, sheet in sheets(path):
            reading.place = f"sheet {name!r}: "
            _read_table(([as_text(cell) for cell in row] for row in sheet), form, reading)
        reading.form, reading.encoding = f"a workbook: {reading.form}", "UTF-8"
    elif data := _scel_bytes(path):
        scel.read_scel(data, reading)
    else:
        read_text(text := _text_of(path, reading, **how), form, reading)
        for name in rime.imported_tables(text):
            reading.place = f"its table {name}: "
            if not os.path.isfile(imported := os.path.join(os.path.dirname(path), f"{name}.dict.yaml")):
                raise RowError(f"there is no {name}.dict.yaml beside it")
            read_text(_text_of(imported, reading, **how), None, reading)


def _scel_bytes(path: Path) -> bytes | None:
    if os.fspath(path) != "-" and os.path.isfile(path):
        with contextlib.suppress(OSError), open(path, "rb") as file:  # the reader of text will say why not
            if file.read(len(scel.SIGNATURE)) == scel.SIGNATURE:
                file.seek(0)
                return file.read(min(os.path.getsize(path), MAX_SCEL_BYTES) + 1)
    return None


@contextlib.contextmanager
def _reading(name: str, use: Use) -> Iterator[Reading]:
    try:
        yield (reading := Reading(name, use))
        reading.check_counts()
    except RowError as error:
        raise InputError(f"{name}: {reading.where()}{error}") from None


def read_list(path: Path, use: Use, *, form: str | None = None, **how: Any) -> Reading:
    """The entries, with how they were read. `how` may hold `encoding` and `errors`."""
    with _reading(display_name(path), use) as reading:
        _read_file(path, form, reading, **how)
    return reading


def read_list_lines(lines: Iterable[str], name: str, use: Use) -> Reading:
    with _reading(name, use) as reading:
        text = _joined(line.removeprefix("\ufeff").rstrip("\r\n") + "\n" for line in lines)
        read_text(text.replace("\r\n", "\n").replace("\r", "\n"), None, reading)
    return reading


def entries_of(reading: Reading) -> WordList:
    if remark := reading.remark():
        notices.warn(f"{reading.name}: {remark}")
    return reading.entries


def read_word_list(path: Path, **how: Any) -> WordList:
    """A source of a lexicon, in which every count matters."""
    return entries_of(read_list(path, "lexicon", **how))


def read_user_words(path: Path, flag: str, **how: Any) -> list[Entry]:
    """`flag` is for the words that have none of their own."""
    words, counts, tags = entries_of(reading := read_list(path, "user", **how))
    flags = [flag] * len(words)
    for index, own in reading.flags.items():
        flags[index] = own
    return list(zip(words, flags, counts, tags, strict=True))


def read_stop_words(path: Path, **how: Any) -> list[str]:
    return entries_of(read_list(path, "stop", **how)).words

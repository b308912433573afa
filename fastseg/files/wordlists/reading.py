"""Read a word list from a file of any form."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterable, Iterator

from fastseg.errors import InputError
from fastseg.files import notices
from fastseg.files.decoding import TextFile
from fastseg.files.streams import display_name
from fastseg.files.tables.forms import is_xlsx
from fastseg.files.wordlists import scel
from fastseg.files.wordlists._plain_rows import read_plain_rows
from fastseg.files.wordlists.cells import has_letters
from fastseg.files.wordlists.entries import Entry, Form, Reading, RowDoubt, RowError, Use, WordList
from fastseg.files.wordlists.forms import tell_form
from fastseg.files.wordlists.rime import rime_form
from fastseg.files.wordlists.rows import is_comment
from fastseg.files.wordlists.structured import read_structured
from fastseg.limits import MAX_LIST_LENGTH, MAX_SCEL_BYTES, MAX_WORD_LENGTH

Path = str | os.PathLike[str]
_MOST_WARNINGS = 3
_BLANK_LINES = re.compile(r"\s*\n")
_NOT_LISTS = {
    "<?xml": "XML",
    "<!doctype html": "a web page",
    "<html": "a web page",
    "{\\rtf": "rich text (RTF)",
}


def _stop_entries(line: str, form: Form) -> list[Entry]:
    """A line of marks alone stands for itself, unless the form finds others in it."""
    row = line.strip()
    if has_letters(row):
        return [] if is_comment(row) else form.parse(line)
    with contextlib.suppress(RowError):
        if len(row) > 2 and not is_comment(row):
            return form.parse(line)
    return [(row, None, None)]


def _read_line(line: str, number: int, form: Form, reading: Reading) -> None:
    row = line.strip()
    try:
        try:
            if reading.use == "stop":
                entries = _stop_entries(line, form)
            else:
                entries = [] if is_comment(row) else form.parse(line)
        except RowDoubt as doubt:
            if reading.use == "lexicon":
                raise
            entries = doubt.entries
            reading.doubts.append(f"line {number}: {doubt}: {row[:60]!r}")
        for entry in entries:
            reading.add(*entry)
    except RowError as error:
        raise RowError(f"line {number}: {error}: {row[:60]!r}") from None


def _read_lines(text: str, form: Form, reading: Reading) -> None:
    words, start, number = reading.entries.words, form.start, text.count("\n", 0, form.start)
    tag_names: dict[int, str] = {}
    while start < len(text):
        if form.plain_mark:
            number -= len(words)
            start = read_plain_rows(text, start, form.plain_mark, *reading.entries, tag_names)
            number += len(words)
            if start == len(text):
                break
        end = text.index("\n", start)
        line, start, number = text[start:end], end + 1, number + 1
        if line and not line.isspace():
            _read_line(line, number, form, reading)
        elif blank := _BLANK_LINES.match(text, start):
            start, number = blank.end(), number + text.count("\n", start, blank.end())


def _read_text(text: str, reading: Reading) -> None:
    start = text[:100].lstrip().lower()
    for mark, what in _NOT_LISTS.items():
        if start.startswith(mark) and len(text.partition("\n")[0]) > len(mark) + (mark == "<html"):
            raise RowError(f"not a word list but {what}: save it as plain text")
    if (at := text.find("\0")) >= 0 and text.count("\0", at, at + MAX_WORD_LENGTH) > 1:
        raise RowError("not a word list but binary data: export it as text")
    if at >= 0:
        text = text.replace("\0", "")  # what exports of fixed width leave
    if start.startswith("```"):  # pasted from Markdown
        text = re.sub(r"(?m)^```\w*$", "", text)
    if read_structured(text, reading):
        return
    if not (form := rime_form(text)):
        text, form = tell_form(text, reading.name, reading.use)
    reading.form = form.name
    if form.doubt:
        reading.doubts.append(form.doubt)
    _read_lines(text, form, reading)


def _joined(pieces: Iterable[str]) -> str:
    kept, length = [], 0
    for piece in pieces:
        if (length := length + len(piece)) > MAX_LIST_LENGTH:
            raise RowError(f"longer than the limit of {MAX_LIST_LENGTH:,} characters for a word list")
        kept.append(piece)
    return "".join(kept)


def _sheet_lines(rows: Iterable[tuple[int, list[str]]]) -> Iterator[str]:
    """A sheet as Excel saves it with tabs, so that row N is line N."""
    last = 0
    for number, cells in rows:
        cells = [" ".join(cell.replace("\t", " ").splitlines()) for cell in cells]
        quoted = (
            '"' + cell.replace('"', '""') + '"' if cell[:1] == '"' and cells[1:] else cell for cell in cells
        )
        yield "\n" * (number - last - 1) + "\t".join(quoted) + "\n"
        last = number


def _read_workbook(path: Path, reading: Reading) -> None:
    from fastseg.files.tables.cells import as_text
    from fastseg.files.tables.xlsx import Workbook

    forms = []
    with Workbook(path) as workbook:
        for sheet in [sheet for sheet in workbook.sheets if not sheet.is_hidden] or workbook.sheets:
            rows = ((number, list(map(as_text, cells))) for number, cells in workbook.rows(sheet))
            try:
                if (text := _joined(_sheet_lines(rows))).strip():
                    _read_text(text, reading)
                    forms.append(f"sheet {sheet.name!r}: {reading.form.replace(' parted by tabs', '')}")
            except RowError as error:
                raise RowError(f"sheet {sheet.name!r}: {error}") from None
    reading.form, reading.encoding = f"xlsx, {'; '.join(forms) or 'empty'}", "UTF-8"


def _scel_bytes(path: Path) -> bytes | None:
    if os.fspath(path) != "-" and os.path.isfile(path):
        with contextlib.suppress(OSError), open(path, "rb") as file:  # the reader of text will say why not
            if file.read(len(scel.SIGNATURE)) == scel.SIGNATURE:
                file.seek(0)
                return file.read(min(os.path.getsize(path), MAX_SCEL_BYTES) + 1)
    return None


@contextlib.contextmanager
def _naming(reading: Reading) -> Iterator[None]:
    try:
        yield
    except RowError as error:
        raise InputError(f"{reading.name}: {error}") from None
    if not reading.entries.words:
        reading.doubts.append("it holds no words")


def read_list(path: Path, use: Use, *, encoding: str | None = None, errors: str = "strict") -> Reading:
    """The entries with all that was found out on the way. It gives no warnings."""
    reading = Reading(display_name(path), use)
    with _naming(reading):
        if is_xlsx(path):
            _read_workbook(path, reading)
        elif data := _scel_bytes(path):
            scel.read_scel(data, reading)
        else:
            file = TextFile(path, encoding=encoding, errors=errors)
            text = _joined(block.text() for block in file.blocks())
            file.report()
            reading.encoding = file.encoding
            _read_text(text, reading)
    return reading


def _with_warnings(reading: Reading) -> WordList:
    shown = reading.doubts[:_MOST_WARNINGS]
    if more := len(reading.doubts) - len(shown):
        shown[-1] += f" (and {more:,} more)"
    if shown and reading.entries.words:
        shown[-1] += "; `fastseg info` shows how the list is read"
    for doubt in shown:
        notices.warn(f"{reading.name}: {doubt}")
    return reading.entries


def read_word_list(
    path: Path, *, encoding: str | None = None, errors: str = "strict", phrases: bool = False
) -> WordList:
    """The entries of a word list. What is in doubt gives a warning.

    With `phrases`, whatever stands before the count and the tag is the word, spaces and all, and a mistyped
    count is passed over. Without, a space may stand in a word only where no mistake is likely: in a cell of
    its own, or in a foreign name.
    """
    return _with_warnings(read_list(path, "user" if phrases else "lexicon", encoding=encoding, errors=errors))


def read_stop_words(path: Path, *, encoding: str | None = None, errors: str = "strict") -> list[str]:
    return _with_warnings(read_list(path, "stop", encoding=encoding, errors=errors)).words


def word_list_of_lines(lines: Iterable[str], name: str) -> WordList:
    """`read_word_list` with `phrases`, for lines that are already text."""
    reading = Reading(name, "user")
    with _naming(reading):
        text = _joined(line.lstrip("\ufeff").rstrip("\r\n") + "\n" for line in lines)
        _read_text(text.replace("\r\n", "\n").replace("\r", "\n"), reading)
    return _with_warnings(reading)

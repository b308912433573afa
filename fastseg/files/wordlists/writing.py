"""Write a word list that reads back the same."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence

from fastseg.errors import InputError, SettingError
from fastseg.files.atomic import replacing
from fastseg.files.tables.cells import kept_as_text
from fastseg.files.tables.forms import CSV, TSV, named_form, suffix
from fastseg.files.wordlists.cells import quoted
from fastseg.files.wordlists.entries import THOUSAND_OR_FRACTION, Use, WordList
from fastseg.files.wordlists.reading import Entry, read_list_lines
from fastseg.files.wordlists.tables import ROLES


def _count_text(count: float | None) -> str:
    text = "" if count is None else repr(float(count)).removesuffix(".0")
    return text + "0" * bool("." in text and THOUSAND_OR_FRACTION.fullmatch(text))


def _reads_back(text: str, entries: WordList, use: Use) -> bool:
    with contextlib.suppress(InputError, UnicodeEncodeError):
        text.encode()
        return "\0" not in text and read_list_lines([text], "", use).entries == entries
    return False


def list_text(entries: WordList, use: Use, flags: Sequence[str] = (), mark: str | None = None) -> str:
    """jieba's `word count tag` if that says it all. Otherwise, or with a `mark`, a table with a header."""
    words, counts, tags = entries.words, list(map(_count_text, entries.counts)), entries.tags
    if not (flags or mark):
        text = "".join(" ".join(filter(None, row)) + "\n" for row in zip(words, counts, tags, strict=True))
        if _reads_back(text, entries, use):
            return text
    names = [tag or "" for tag in tags]
    # A name that asks for a table may be opened as a spreadsheet, where `=1+1` must stay text.
    cells = [[quoted(kept_as_text(cell) if mark else cell) for cell in column] for column in (words, names)]
    rows = zip(cells[0], counts, cells[1], flags or [""] * len(words), strict=True)
    text = "".join((mark or "\t").join(row) + "\n" for row in (ROLES, *rows))
    if not _reads_back(text, entries, use):
        raise SettingError("a text file cannot hold a NUL or a lone surrogate, nor a tag with a line break")
    return text


def save_user_words(path: str | os.PathLike[str], entries: Sequence[Entry]) -> None:
    words, flags, counts = [e[0] for e in entries], [e[1] for e in entries], [e[2] for e in entries]
    listed = WordList(words, counts, [e[3] or None for e in entries])
    name = os.fspath(path)
    if named_form(name) not in (None, CSV, TSV) or suffix(name) != os.path.splitext(name.lower())[1]:
        raise SettingError(f"{name}: the words are saved as plain text: end the name in .txt, .csv or .tsv")
    mark = {CSV: ",", TSV: "\t"}.get(named_form(name) or "")
    text = list_text(listed, "user", flags if set(flags) - {"forced"} else (), mark)
    with replacing(path) as stream:
        stream.write(text.encode())

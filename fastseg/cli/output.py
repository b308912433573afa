"""A command's messages, and its results as text, a table or a page."""

from __future__ import annotations

import itertools
import os
import sys

from fastseg.files._lines import tabbed
from fastseg.files.output import open_sink, refuse_other_than_text
from fastseg.files.tables import forms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Iterable, Sequence
    from typing import Any, TextIO

    from fastseg.analysis.report import Report

# A terminal obeys these: controls, and the marks that turn text around.
_UNPRINTABLE = (*range(32), *range(0x7F, 0xA0), *range(0x2028, 0x202F), *range(0x2066, 0x206A))
_ROWS_AT_ONCE = 1 << 12


def printable(text: str) -> str:
    """For names and keys that come from a file."""
    if text.isprintable():
        return text
    return text.translate({code: ascii(chr(code))[1:-1] for code in _UNPRINTABLE})


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or 'cannot write the output'}: {error.strerror}"
    return "out of memory" if isinstance(error, MemoryError) else " ".join(str(error).splitlines())


def write_or_drop(stream: TextIO, text: str = "") -> None:
    """After a failure the stream goes to nowhere, or Python would try again at exit and print the error."""
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(message: str) -> None:
    """A line on standard error, in place of any progress bar. The job goes on if nobody listens."""
    if sys.stderr is not None:
        erase = "\r\x1b[K" * (sys.stderr.isatty() and "tqdm" in sys.modules)
        write_or_drop(sys.stderr, f"{erase}fastseg: {printable(message)}\n")


def write_text(
    path: str | None,
    text: str | Iterable[str],
    like: Iterable[str | None] = (),
    suffixes: Collection[str] = (),
) -> None:
    """A new file is no more readable than those it is `like`. `suffixes` name the form that the text has."""
    refuse_other_than_text(path, suffixes)
    with open_sink(path, like) as sink:
        for piece in [text] if isinstance(text, str) else text:
            sink.write(piece.encode("utf-8", "backslashreplace"))


def is_page(path: str | None) -> bool:
    return forms.suffix(path or "") in forms.PAGE_SUFFIXES


def wants_table(path: str | None) -> bool:
    """Whether the name asks for a table or a page, and not for lines of text."""
    return is_page(path) or forms.named_form(path or "") is not None


def write_report(
    path: str | None,
    columns: dict[str, type],
    rows: Iterable[Sequence[Any]],
    like: Iterable[str | None] = (),
    *,
    title: str | None = None,
    grouped: bool = False,
    has_header: bool = False,
) -> None:
    """A table, or a page with this `title`, if the name asks for one; otherwise cells parted by tabs."""
    if title is not None and is_page(path):
        from fastseg.analysis.report import Report
        from fastseg.pages import page

        write_text(path, page(Report(title, columns, map(tuple, rows), grouped)), like, forms.PAGE_SUFFIXES)
    elif path and forms.named_form(path):
        from fastseg.files.tables.writers import write_rows

        write_rows(path, columns, rows, like)
    else:
        lines = map(tuple, itertools.chain([columns] * has_header, rows))
        write_text(path, iter(lambda: tabbed(itertools.islice(lines, _ROWS_AT_ONCE)), ""), like)


def write_analysis(path: str | None, report: Report, like: Iterable[str], has_header: bool) -> None:
    write_report(
        path,
        report.columns,
        report.rows,
        like,
        title=report.title,
        grouped=report.grouped,
        has_header=has_header,
    )

"""Join the lines that were wrapped in the middle of a paragraph, as in text copied from a PDF."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator

_LONGEST_PARAGRAPH = 1 << 20  # characters, which bounds the memory
_FULL, _SHORT = 0.85, 0.5  # of the width of the lines around
_ends_a_sentence = re.compile(r"""(?:[。！？!?…]|[^\W\d]\.)[”’」』）)"']*$""").search
_NUMBER = "[0-9０-９一二三四五六七八九十百]+"
_starts_an_item = re.compile(
    rf"[#*•●■◆▪①-⑳]|- |第{_NUMBER}[章节節条條部]|[（(]{_NUMBER}[)）]"
    rf"|{_NUMBER}(?:[、．)）]|\.(?!\d)|(?:\.\d+)+ )"
).match


def _width(line: str) -> int:
    """In columns, of which a Chinese character takes two."""
    return (len(line) + len(line.encode("utf-8", "replace"))) // 2


def _runs_on(before: str, line: str, after: str) -> bool:
    text, rest = line.strip(), after.strip()
    if not (text and rest) or _ends_a_sentence(text[-8:]):
        return False
    if len(after) - len(after.lstrip()) > len(line) - len(line.lstrip()):  # a paragraph's indent
        return False
    signs = bool(_starts_an_item(rest)) + text.endswith(("：", "；", ":", ";"))
    if signs == 2:
        return False
    is_marked = signs or _starts_an_item(text)
    return _width(line) >= (_FULL if is_marked else _SHORT) * max(_width(before), _width(after))


def unwrapped(lines: Iterable[str]) -> Iterator[str]:
    """A line for each paragraph. Blank lines, headings and the items of a list stay lines of their own."""
    parts: list[str] = []
    before, length = "", 0
    for line, after in itertools.pairwise(itertools.chain(map(str.rstrip, lines), [""])):
        text = line.lstrip() if parts else line
        seam = before[-1:] + text[:1]
        if parts and seam.isascii() and seam[0] not in "-/" and not seam.isdigit():  # it broke at a space
            parts.append(" ")
        parts.append(text)
        if (length := length + len(text)) > _LONGEST_PARAGRAPH or not _runs_on(before, line, after):
            yield "".join(parts)
            parts, length = [], 0
        before = line


def unwrapped_text(text: str) -> str:
    return "\n".join(unwrapped(re.split("\r\n|\r|\n", text))) if "\n" in text or "\r" in text else text

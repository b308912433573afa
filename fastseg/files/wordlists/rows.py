"""The reading that each form gives to one row."""

from __future__ import annotations

import itertools
import re

from fastseg.files.wordlists.cells import (
    HAN,
    TAG,
    RowError,
    has_han,
    is_count,
    is_pronunciation,
    is_tag,
    split_cells,
)
from fastseg.files.wordlists.entries import INVISIBLE, Row, Use

NUMBERING = (
    r"(?:[(（\[【]?\d{1,9}[)）\]】][.、]?|\d{1,9}[.、．])(?:\s+|(?!\d))|[-*+①-⑳]\s+|[•·●■▪◆]\s*"
    r"|[(（]?[一二三四五六七八九十]+[、)）]\s*(?=[^\W一二三四五六七八九十]\w)"
)
LOOSE_NUMBERING = r"[①-⑳]|\d{1,9}\s+"  # as in `①号线` and `360 安全卫士` too
# `元/g` and `元/mg` are words, so a slash alone does not show a tag.
TAGGED = rf"[^\s/]*{HAN}[/_](?![mn]g\b)(?:[nva]|(?=\w\w){TAG}|[A-Z]{{4,}})(?![^\s/])"
_LONGEST_TAG = 16  # a longer cell is a note
CEDICT = r"(\S+) (\S+) \[[^]]*\] /"
_KEY_FIRST = r"[a-z';]+(?:,\d+=|=\d+,)(.+)"
_KEY_LAST = rf"(\S*{HAN})(?:\s+|\()([a-zà-ǜ][a-zà-ǜ' |]*)\)?(?:\s+([\d.]+))?"
_counted_cell = re.compile(rf"[^,;，；]*{HAN}([,;，；])\s*[\d.]+(?:\1[a-z]*)?").fullmatch
_is_mistyped_count = re.compile(r"(?i)[#-]?\d[ -~]*|#?n/?an?").fullmatch
# Unlike the ends of `Pixel 8 Pro` and `iPhone 15 SE`. The short ones are the Treebank's and CKIP's.
TAG_AFTER_COUNT = (
    rf"(?:[a-z]\w*|[A-Z][A-Z_-]{{2,}}|{TAG}|AS|BA|C[CDS]|D[TE]|FW|IJ|L[BC]|[MP]|O[DN]|P[NU]|S[BP]|Df?a)"
)
is_tag_after_count = re.compile(TAG_AFTER_COUNT).fullmatch
_has_invisible = re.compile(f"[{INVISIBLE}]").search


def is_comment(row: str) -> bool:
    """`# a remark` is a comment, while `#include`, `#话题#` and `#define 12` are entries."""
    if not row.startswith(("#", "//")):
        return False
    _, *rest = row.split()
    if rest and is_count(rest[0]):
        return len(rest) > 2 or (len(rest) == 2 and not is_tag(rest[1]))
    return bool(rest) or (len(row) > 2 and not row.strip("#/-=*"))


def is_lone_mark(row: str) -> bool:
    """In a list of stop words, `,`, `"` and `# #` stand for themselves. A spreadsheet quotes them."""
    is_quoted = len(row) > 2 and row[0] == row[-1] == '"'
    return bool(row) and not (is_quoted or "\t" in row or any(map(str.isalnum, row)))


def trimmed(line: str, has_remarks: bool = True) -> str:
    """Without the invisible marks around its words, or a remark after them."""
    if _has_invisible(line):
        line = re.sub(rf'(?<![^\s,;"])[{INVISIBLE}]+|(?<![{INVISIBLE}])[{INVISIBLE}]+(?![^\s,;"])', "", line)
    if has_remarks and "#" in line and '"' not in line:
        return re.split(r"(?<=\S)\s+#\s", line, maxsplit=1)[0]
    return line


def _unquoted(word: str) -> str:
    is_quoted = len(word) > 2 and word[0] == word[-1] == '"'
    return word[1:-1].replace('""', '"').strip() if is_quoted else word


def _several_tags(word: str, fields: list[str]) -> Row | None:
    """HanLP's `v 20 vn 8` gives the sum and the commonest tag, and LTP's `v n` the first tag."""
    tags, counts = fields[::2], fields[1::2]
    if len(tags) == len(counts) > 0 and is_tag(tags[0]) and all(map(str.isdecimal, counts)):
        numbers = [float(count) for count in counts]
        return word, f"{sum(numbers):.0f}", tags[numbers.index(max(numbers))]
    return (word, "", fields[0]) if len(fields) > 1 and all(map(is_tag, fields)) else None


def cells_row(cells: list[str], use: Use) -> list[Row]:
    """A word, then in any order a count, a tag, a pronunciation and notes."""
    word, rest = cells[0], [cell for cell in cells[1:] if cell]
    if len(rest) == 1 and " " in rest[0] and is_count(rest[0].split()[0]) and not is_count(rest[0]):
        rest = rest[0].split()
    if len(rest) > 2 and (row := _several_tags(word, rest)):
        return [row]
    numbers, names = [], []
    for index, cell in enumerate(rest):
        if is_tag(cell):
            names.append(cell)
        elif is_count(cell) or (not index and _is_mistyped_count(cell)):
            numbers.append(cell)
        elif not is_pronunciation(cell, word):
            if not index and has_han(cell) and use != "jieba":
                raise RowError("either of two cells may be the word: name them, as in --list-form word,tag")
            names += [cell] * (cell[0].isalpha() and len(cell) <= _LONGEST_TAG and " " not in cell)
    return [(word, " or ".join(numbers), next(filter(is_tag, names), names[0] if names else ""))]


def plain_row(line: str, use: Use) -> list[Row]:
    """jieba's `word [count] [tag]`, from the right, since the word may hold spaces."""
    row = line.strip()
    if mark := "\t" if "\t" in row else (cell := _counted_cell(row)) and cell[1]:
        return cells_row(split_cells(row, mark), use)
    first, *rest = row.split()
    if not rest:
        return tagged_row(row, use) if "/" in row and re.fullmatch(TAGGED, row) else [(_unquoted(row),)]
    # After a Latin word, `a 20` may well be part of it and a count.
    if rest[1:] and (has_han(first[-1]) or rest[0][0] == "n") and (several := _several_tags(first, rest)):
        return [several]
    word, count, tag = row, "", ""
    before, last = row.rsplit(None, 1)
    if len(rest) > 1 and is_count(rest[-2]):
        is_tagged = is_tag_after_count(last) or (has_han(last) and len(rest) == 2 and has_han(first[1:][-1:]))
    else:
        is_tagged = (use == "jieba" or not before[-1].isascii()) and re.fullmatch("[a-z_]+", last)
    if is_tagged or is_tag(last):
        word, tag = before, last
    if is_count((fields := word.rsplit(None, 1))[-1]) and len(fields) == 2:
        word, count = fields
    return [(_unquoted(word), count, tag)]


def whole_row(line: str, use: Use) -> list[Row]:
    return [(_unquoted(line.strip()),)]


def tagged_row(line: str, use: Use) -> list[Row]:
    items = [item for item in re.split(r"(?<=[A-Za-z])\s+(?=\S+[/_][A-Za-z])", line.strip()) if item]
    found = [re.fullmatch(r"(.+)[/_]([A-Za-z][A-Za-z\d-]*)(?:[\s/]+([\d.]+))?", item) for item in items]
    return (
        [(match[1], match[3] or "", match[2]) for match in found if match]
        if all(found)
        else plain_row(line, use)
    )


def numbered_row(line: str, use: Use) -> list[Row]:
    row = re.sub(f"^(?:{NUMBERING}|{LOOSE_NUMBERING})", "", line.strip()).strip()
    if row.endswith(("：", ":")) and row == line.strip():  # a heading
        return []
    items = re.split(rf"(?<={HAN})(?:\s+\d+[.、](?!\d)|[、；;])\s*", row.rstrip("。；;，,"))
    return [entry for item in items if item for entry in plain_row(item, use)]


def counted_row(line: str, use: Use) -> list[Row]:
    count, *word = line.split(None, 1)
    if not is_count(count):
        raise RowError("expected a count and then a word")
    return [(word[0].strip(), count)] if word else []  # uniq counts blank lines too


def shows_pinyin(line: str) -> bool:
    row = line.strip()
    first, second, *_ = *row.split(), ""
    if match := re.fullmatch(_KEY_LAST, row):
        return "\t" not in row and is_pronunciation(match[2].strip(), match[1])
    return bool(re.fullmatch(_KEY_FIRST, row)) or (first.islower() and is_pronunciation(first, second))


def pinyin_row(line: str, use: Use) -> list[Row]:
    row = line.strip()
    if match := re.fullmatch(_KEY_FIRST, row):
        return [(match[1],)]
    if match := re.fullmatch(_KEY_LAST, row):
        return [(match[1], match[3] or "")]
    key, *fields = row.split()
    if not (fields and key.isascii()):
        return [] if key[0] == ";" else plain_row(row, use)
    words = [fields[0], *itertools.takewhile(has_han, fields[1:])]
    count = "".join(fields[len(words) : len(words) + 1]).rstrip(",")
    return [(word, count * is_count(count)) for word in words]


def cedict_row(line: str, use: Use) -> list[Row]:
    if not (match := re.match(CEDICT, line)):
        if line.startswith("#"):
            return []
        raise RowError("expected an entry of CC-CEDICT")
    return [(word,) for word in dict.fromkeys(match.groups())]


def run_row(line: str, use: Use) -> list[Row]:
    """At marks, or at spaces if there are far more of those. Among other words, `New York` is one."""
    row = re.sub(r"^\w{1,12}[：:]\s*(?=\w+[、，,\s])", "", line.strip())  # a category
    marked = re.split(rf"[、，；;|\t→]|=>|(?<!\d),|,(?!\d{{3}}\b)|(?<={HAN})[/：:=](?={HAN})", row)
    spaced = re.split(r"\s+" if use == "stop" else r"(?<=[^ -~])\s+|(?<!\s)\s+(?=[^ -~])", row)
    parts = spaced if len(marked) == 1 or len(spaced) > 2 * len(marked) else marked
    words = [
        re.sub(r"""^["'“](.+)["'”]$|(?<=\w)。$""", r"\1", part.strip()) for part in parts if part.strip()
    ]
    if len(marked) > 1 and all(re.search(r"\s\d+$", word) for word in words):
        return [entry for word in words for entry in plain_row(word, use)]
    return [(word,) for word in words]

"""The table of forms, and the one rule that chooses among them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fastseg.errors import SettingError
from fastseg.files.wordlists import rows, tables
from fastseg.files.wordlists.cells import HAN, TAG, RowError
from fastseg.files.wordlists.entries import Parser, Reading, Row, Use

_SAMPLE_ROWS, _LONGEST_ROW = 200, 1000
# Quotes, or a count or a tag at its end, make a row one word.
_UNSETTLED = rf'(?!"[^"]+"$|[^\s,]+(?:\s+[^\d\s]+)*\s+(?:[\d.,]+(?:\s+\w+)?|{TAG})$)'
_SEVERAL = rf"""{_UNSETTLED}.*?(?:{HAN}["'”]?(?:\s*[,，;；|/:：=→]\s*|\s+)|[A-Za-z][\t,])["'“]?{HAN}"""


def _starts(pattern: str) -> Callable[[str], object]:
    return lambda line: re.match(pattern, line.strip())


class Form(NamedTuple):
    shows: Callable[[str], object]  # its sign, in one row
    read: Callable[[str, Use], Sequence[Row]] | None


# A list has the first form whose sign is in more than half of its rows, or else it is plain.
FORMS = {
    "cedict": Form(_starts(rows.CEDICT), rows.cedict_row),
    "pinyin": Form(rows.shows_pinyin, rows.pinyin_row),
    "counted": Form(lambda line: re.match(r" +\d+ ", line) and line[6:8].strip(), rows.counted_row),
    "numbered": Form(_starts(rf"(?:{rows.NUMBERING})(?!\d+$)\w"), rows.numbered_row),
    "tagged": Form(_starts(rows.TAGGED), rows.tagged_row),
    "table": Form(tables.mark_of, None),
    "run": Form(_starts(rf"{_UNSETTLED}(?!.*，.*。).*\w(?:、\s*\w|\w[、；]$)"), rows.run_row),
    "plain": Form(lambda line: False, rows.plain_row),
    "lines": Form(lambda line: False, rows.whole_row),
}
# Signs that several forms have, and those forms. Only the user can choose.
_PROSE = rf"{_UNSETTLED}.*?(?:{HAN}。|{HAN}{{3}}.{{7,}}[！？]|{HAN}{{40}})"
_SHARED_SIGNS = {
    rf"(?:{rows.LOOSE_NUMBERING}){HAN}{{2}}": ("numbered", "count,word", "plain"),
    rf"[a-z']+ +{HAN}|(?:{HAN}[a-z]+\|?){{2,}}$": ("pinyin", "plain"),
    rf".*\s\d+\s+(?!{rows.TAG_AFTER_COUNT}$)[A-Z]\w*$|[A-Za-z].*\s\d+\s+{HAN}+$": ("word,count,tag", "plain"),
    rf".*{HAN}\s+(?!{TAG}$)[A-Z]{{3,}}$": ("word,tag", "plain"),
    _SEVERAL: ("word,tag", "tag,word", "run", "lines"),
}


class _Line(NamedTuple):
    text: str
    end: int


def _lines(text: str, start: int) -> Iterator[_Line]:
    """Those from an offset on that can show a form."""
    for match in re.compile(r"(?m)^[^\S\n]*\S.*").finditer(text, start):
        line = rows.trimmed(match[0][:_LONGEST_ROW])
        if any(map(str.isalnum, line)) and not rows.is_comment(line.strip()):
            yield _Line(line, match.end() + 1)


def _sample(text: str, start: int) -> list[_Line]:
    """Lines from all over the text, or all of a short one."""
    found: list[_Line] = []
    step, position = (len(text) - start) / _SAMPLE_ROWS, start
    while len(found) < _SAMPLE_ROWS and (line := next(_lines(text, position), None)):
        found.append(line)
        position = max(line.end, start + int(step * len(found)))
    return found


def _parser(form: str, head: Sequence[str], sample: Sequence[str], use: Use) -> Parser:
    if form not in FORMS:
        roles = [role.strip() for role in form.split(",")]
        if "word" not in roles or not {*roles} <= {*tables.ROLES, "other"}:
            raise SettingError(
                f"unknown form of list {form!r}: choose from {', '.join(FORMS)}, or name the columns, "
                "as in word,other,count,tag"
            )
        marks = (mark for mark in "\t;,|；，：:=→/" if 2 * sum(mark in line for line in sample) > len(sample))
        return tables.named(roles, next(marks, None))
    if read := FORMS[form].read:
        return Parser(form, lambda line: read(line, use), " " * (form == "plain"))
    found = [mark for mark in map(tables.mark_of, sample) if mark] or ["\t" if "\t" in "".join(head) else ","]
    return tables.untitled(max(found, key=found.count), head, sample, use)


def _refusal(line: _Line, forms: Sequence[str], text: str, reading: Reading) -> RowError:
    readings = []
    for form in forms:
        try:
            found = _parser(form, [line.text], [line.text], reading.use).parse(line.text)
        except RowError:
            continue
        if form != "count,word" or line.text.split()[0].isdecimal():
            readings.append(f"{form} gives {' and '.join(repr(row[0][:20]) for row in found[:3])}")
    reading.line = text.count("\n", 0, line.end)
    return RowError(
        f"{line.text.strip()[:40]!r} can be read in several ways ({'; '.join(readings)}): "
        "choose with --list-form, or with form= in Python"
    )


def _is_run(lines: Sequence[str], use: Use) -> bool:
    """Rows of a few cells may be a table's, but not a lone row or long ones. Spaces may part a corpus."""
    if use == "lexicon" and not re.search("[,，;；|/\t]", lines[0]):
        return False
    is_foreign = not re.match(_SEVERAL, lines[0].strip())
    if is_foreign and (lines[1:] or not (use == "stop" or re.fullmatch(r"[^\s\d,]+(?:,[^\s,]+)+", lines[0]))):
        return False
    least = (3 if lines[1:] else 2) if use == "stop" else (5 if lines[1:] else 3)
    least += is_foreign and least == 2  # `of course`
    return 2 * sum(len(rows.run_row(line, use)) >= least for line in lines) > len(lines)


def _chosen(text: str, sample: list[_Line], reading: Reading) -> str:
    use, lines = reading.use, [line.text for line in sample]

    def share(shows: Callable[[str], object]) -> tuple[float, list[_Line]]:
        showing = [line for line in sample if shows(line.text)]
        return len(showing) / max(len(sample), 1), showing

    shares = {name: share(form.shows) for name, form in FORMS.items()}
    for name, (part, _) in shares.items():
        if part > 1 / 2:
            return name
    if use == "jieba":
        return "plain"
    if share(_starts(_PROSE))[0] > 1 / 2:
        raise RowError("it is running text, not a list of words (--list-form lines takes each line as one)")
    if lines and _is_run(lines, use):
        return "run"
    for sign, forms in _SHARED_SIGNS.items():
        part, showing = share(_starts(sign))
        if part > 1 / 2:
            raise _refusal(max(showing, key=lambda line: len({*line.text.split()}) > 1), forms, text, reading)
    has_fields = share(_starts(rf".*\s-?[\d.]+(?:\s+\w+)?$|.*{HAN}\s+[a-z]+\b"))[0] > 1 / 2
    usual = "plain" if use != "stop" or has_fields else "lines"
    for name, (part, showing) in shares.items():  # a list that is partly in one form fits none
        for line in showing if part > 1 / 5 else ():
            reading.line = text.count("\n", 0, line.end)
            ours, theirs = (_parser(form, lines[:1], lines, use).parse(line.text) for form in (usual, name))
            if [row[0] for row in ours] != [row[0] for row in theirs]:
                raise _refusal(line, (name, usual), text, reading)
    return usual


def parser_for(text: str, form: str | None, reading: Reading) -> Parser:
    """For a text of whole lines. `form` is the user's choice: a name, or the roles of the columns."""
    use = reading.use
    start = len(hint[0]) if (hint := re.match(r"sep=.\n", text)) else 0  # Excel's
    head = list(itertools.islice(_lines(text, start), 2 * tables.HEADER_ROWS))
    has_columns = form in (None, "table", "plain") or form not in FORMS
    header = tables.find_header([line.text for line in head]) if has_columns else None
    if header:
        start, head = head[header[0]].end, head[header[0] + 1 :]
    sample = _sample(text, start)
    first, lines = [line.text for line in head], [line.text for line in sample]
    parser = tables.titled(header[2], header[1], first, use) if header and form in (None, "table") else None
    parser = parser or _parser(form or _chosen(text, sample, reading), first, lines, use)
    return parser._replace(name=parser.name + ", under a header" * bool(header), start=start)

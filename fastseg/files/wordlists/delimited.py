"""The form of a list whose rows are parted into cells: a table, or just words that run together."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Sequence

from fastseg.files.wordlists.cells import has_han, is_tag, most, parse_count, split_cells, unquoted
from fastseg.files.wordlists.columns import ENOUGH_ROWS, LONGEST_LABEL, Columns, Table
from fastseg.files.wordlists.entries import Entry, Form, RowError, Use
from fastseg.files.wordlists.header import Header
from fastseg.files.wordlists.plain import entries_of, row_form
from fastseg.files.wordlists.rows import check_quotes, parse_row, without_comment
from fastseg.files.wordlists.runs import SOFT_MARKS, mark_name, run_form


def _spaced_cells(row: str) -> list[str]:
    """Latin words that follow each other are one cell, as pinyin is. A tag at their end is not."""
    cells: list[str] = []
    was_latin = False
    for token in re.findall(r'"[^"]+"(?!\S)|\S+', row):
        is_latin = token[0] != '"' and parse_count(token) is None and not has_han(token)
        if is_latin and was_latin and not (is_tag(token) and not re.search("[aeo]", token)):
            cells[-1] += " " + token
        else:
            cells.append(unquoted(token) if token[0] == '"' else token)
        was_latin = is_latin
    return cells


def _cells(line: str, separator: str | None) -> list[str]:
    line = line.partition(" # ")[0] or line
    return split_cells(line, separator) if separator else _spaced_cells(line)


def _is_rule(row: str) -> bool:
    """The line under the header of a Markdown table."""
    return "---" in row and not row.strip("|:- ")


def _table_name(separator: str | None, columns: Columns) -> str:
    return f"a table parted by {mark_name(separator)}, with {columns}"


def titled_form(header: Header, lines: Sequence[str], use: Use) -> Form | None:
    """The form, if the header names the column of words."""
    columns, separator = header.columns, header.separator
    rows = [split_cells(line, separator) for line in lines if not _is_rule(line)]
    if columns.word < 0:
        if rows and separator and 0 in (columns.count, columns.tag) and not Table(rows).words.holds_text:
            raise RowError("the header names no column `word`")
        return None
    if most(len(row) == header.width + 1 for row in rows) and Table(rows).all[0].holds_row_numbers:
        columns = Columns(*(column + (column >= 0) for column in columns))  # R gives its row names no title
    if rows:
        table = Table(rows, columns.word)
        if max(columns.count, columns.tag) < 0:
            columns = table.columns()._replace(second_word=-1)
        elif table.has_scores and table.numbers[0].position == columns.count:
            columns = columns._replace(count=-1)

    def parse(line: str) -> list[Entry]:
        check_quotes(row := line.strip(), separator)
        return [] if _is_rule(row) else columns.entries(split_cells(line, separator))

    return Form(_table_name(separator, columns), parse)


def _holds_phrases(table: Table) -> bool:
    """Whether spaces stand inside the words, as in `New York`, `vivo 手机`, `维生素 C` and `小米 14 900`."""
    first = table.all[0]
    if table.codes or table.has_scores:
        return False
    if table.words.position:
        return not (
            first.holds_row_numbers or (table.words.holds_han and (first.holds_numbers or first.holds_han))
        )
    after = next((column for column in table.others if column.is_full), None)
    if after is None or not table.words.holds_han:
        return True
    if any(column.holds_han and column.is_full for column in table.others):
        return False
    if after.holds_numbers:
        are_whole = all(cell.isdigit() for column in table.numbers for cell in column.cells)
        return are_whole and len(table.rows) < ENOUGH_ROWS
    return not most(
        re.fullmatch("[a-z_ ]{4,}|[A-Z_]{4,}|[0-9.]+%", cell) or is_tag(cell) for cell in after.cells
    )


def _holds_only_words(table: Table, use: Use) -> bool:
    """Whether no column holds numbers, tags or pronunciations. In a row or two, a word may look like one."""
    full = [column for column in table.all if column.is_full]
    is_english = use == "stop" and not table.words.holds_han  # `a` and `an` are not tags
    fields = sum(
        column in table.codes
        or column.holds_numbers
        or column.holds_row_numbers
        or (column.holds_tags and not is_english)
        for column in full
    )
    chinese = sum(column.holds_han for column in full)
    if (
        len(table.rows) == 1
        and chinese > 1
        and (use == "stop" or (len(full) > 3 and full[0].holds_text and full[1].holds_text))
    ):
        return True
    return not fields or (len(table.rows) < 3 and 3 * fields < len(full) and chinese > 2)


def _are_sayings(rows: Sequence[Sequence[str]]) -> bool:
    halves = [list(map(len, row)) for row in rows]
    return len(rows) > 1 and most(len(each) == 2 and min(each) >= 4 - (each[0] == each[1]) for each in halves)


def _is_even(table: Table) -> bool:
    """Whether most rows have the same number of cells, and more than one."""
    width, rows = Counter(sum(map(bool, row)) for row in table.rows).most_common(1)[0]
    return width > 1 and rows >= 0.6 * len(table.rows)


def _has_unlike_columns(table: Table) -> bool:
    """Whether the second column looks like the categories, meanings or translations of the first."""
    full = [column for column in table.all if column.is_full]
    if len(table.rows) < 2 or len(full) < 2:
        return False
    first, second = full[0].mean_length, full[1].mean_length
    is_unlike = second <= 0.6 * first or second > max(LONGEST_LABEL, 2 * first)
    return is_unlike or full[0].holds_han != full[1].holds_han


def _may_hold_names(table: Table, lines: Sequence[str]) -> bool:
    """`360 安全卫士` and `荣耀 MAGIC` look like two columns too."""
    others = [column for column in table.others if column.is_full]
    if len(others) != 1 or table.codes or others[0].holds_row_numbers:
        return False
    if others[0].holds_numbers:
        is_aligned = any(line.startswith(" ") for line in lines)  # as by `uniq -c`
        return others[0].position == 0 and len(lines) < ENOUGH_ROWS and not is_aligned
    return others[0].holds_text and not (others[0].holds_han or others[0].repeats)


def _is_rowwise(table: Table, rows: Sequence[str], separator: str | None, use: Use) -> bool:
    """Whether each row can be read alone, which also copes with rows that differ from the rest."""
    if table.words.position or table.codes or table.has_scores or table.columns().second_word >= 0:
        return False
    if separator not in (None, "\t", ",", ";"):
        return False
    words, entries = set(table.words.cells), entries_of(rows, separator, use != "lexicon")
    return 2 * sum(word in words for word, _, _ in entries) > len(rows) - (len(rows) == 2)


def _column_parser(table: Table, separator: str | None, plain: Form) -> Callable[[str], list[Entry]]:
    def shape(cells: Sequence[str]) -> tuple[bool, ...]:
        return tuple(parse_count(cell) is None for cell in cells)

    columns, usual_shape = table.columns(), Counter(map(shape, table.rows)).most_common(1)[0][0]
    starts_with_key = bool(table.codes) and table.codes[0].position == 0

    def parse(line: str) -> list[Entry]:
        check_quotes(row := without_comment(line), separator)
        cells = _cells(line, separator)
        if _is_rule(row):
            return []
        if separator:
            return columns.entries(cells) if len(cells) > 1 else plain.parse(line)
        if starts_with_key and len(cells) > 2 and all(map(has_han, cells[1:])):
            return [(word, None, None) for word in cells[1:]]  # one key may give several words
        if shape(cells) == usual_shape:
            return columns.entries(cells)
        if 0 < columns.word < len(cells):
            return parse_row(" ".join(cells[columns.word :]), None, True)
        return plain.parse(line)

    return parse


def delimited_form(lines: Sequence[str], separator: str | None, use: Use, plain: Form) -> Form | None:
    """None if the cells show nothing. `plain` reads a row that is not parted."""
    lines = [line for line in lines if not _is_rule(line)]
    rows, cells = list(map(without_comment, lines)), [_cells(line, separator) for line in lines]
    if not any(map(any, cells)):
        return None
    table, doubt = Table(cells), ""
    if separator is None and _holds_phrases(table):
        return None
    if _holds_only_words(table, use) and not (
        _is_even(table) and any(c.repeats and c.is_full for c in table.all)
    ):
        if separator == "，" and use != "stop" and _are_sayings(cells):
            return plain
        is_tabbed_pair = separator == "\t" and max(sum(map(bool, row)) for row in cells) == 2
        if use == "stop" or not (is_tabbed_pair or (_is_even(table) and _has_unlike_columns(table))):
            is_corpus = use == "lexicon" and separator is None  # more likely, so let `plain` refuse it
            return plain if is_corpus else run_form(rows, use, separator) or plain
        if not is_tabbed_pair or any(column.holds_han and column.mean_length > 3 for column in table.others):
            doubt = "the second column may hold words too, but is taken for their category or meaning"
    if _is_rowwise(table, rows, separator, use):
        return row_form(rows, separator, use)._replace(doubt=doubt)
    columns, parse = table.columns(), _column_parser(table, separator, plain)
    name = _table_name(separator, columns)
    if use == "user" and (separator or " ") in SOFT_MARKS and _may_hold_names(table, lines):
        doubt = f"{mark_name(separator)} may part columns or stand inside words, so the lines are words too"
        return Form(name, lambda line: list(dict.fromkeys(parse(line) + plain.parse(line))), doubt=doubt)
    if columns.second_word >= 0:
        doubt = "two columns seem to hold words, so both are read"
    elif len(table.numbers) > 1 and use == "lexicon":
        doubt = f"several columns hold numbers, and column {columns.count + 1} is taken (name one `count`)"
    return Form(name, parse, doubt=doubt)

"""Sound tables for the fuzzer to damage."""

import csv
import json
from xml.sax.saxutils import escape

from tests.fuzz import texts
from tests.fuzz.mutation import edited
from tests.helpers.tables import csv_text, inline, sheet_xml, xlsx_bytes

OUTPUTS = ("csv", "tsv", "json", "jsonl", "xlsx", "parquet")
_NUMBERS = ("0", "-1", "45000.5", "1e400", "1E+30", "2958466", "NaN", "9" * 30, "")
_STYLES = '<numFmts><numFmt numFmtId="200" formatCode="000"/></numFmts><cellXfs>{}</cellXfs>'.format(
    "".join(f'<xf numFmtId="{number}"/>' for number in (0, 14, 31, 46, 200))
)


def rows(random):
    """A header, whose second column is `text`, and some rows."""
    cells = [texts.encodable(texts.text(random, 4)).replace("\0", "").replace("\ufeff", "") for _ in range(9)]
    cells += ['"', ",", "\r\n", "", "007", "=1"]
    return [["id", "text", "x"], *(random.choices(cells, k=3) for _ in range(random.randint(0, 8)))]


def delimited(random, table):
    return csv_text(
        table, delimiter=random.choice(",;"), quoting=random.choice((csv.QUOTE_MINIMAL, csv.QUOTE_ALL))
    )


def json_array(random, table):
    others = (None, 1.5, 10**30, [{"a": []}], True, "\ud800", float("inf"))
    records = [dict(zip(table[0], row, strict=True)) | {"y": random.choice(others)} for row in table[1:]]
    return json.dumps(records, indent=random.choice((None, 1)))


def workbook(random):
    def cell():
        kind = random.choice(("n", "n", "n", "s", "str", "b", "e"))
        value = random.choice("01" if kind in "sb" else _NUMBERS[:-3] if random.random() < 0.9 else _NUMBERS)
        formula = "<f>A1</f>" * (random.random() < 0.1)
        number = f'<c t="{kind}" s="{random.randint(0, 5)}">{formula}<v>{value}</v></c>'
        return random.choice(
            (number, "<c/>", inline(escape("".join(filter(str.isprintable, texts.text(random, 3))))))
        )

    body = "".join(f"<row>{cell()}{cell()}{cell()}</row>" for _ in range(random.randint(0, 6)))
    size = f'<dimension ref="A1:{random.choice(("C9", "A1", "XFD1048576"))}"/>'
    far = random.choice(("", "", "", '<row r="99"><c r="ZZ99"><v>1</v></c></row>'))
    sheet = sheet_xml(f'<row r="2">{inline("id")}{inline("text")}</row>{body}{far}', size)
    parts = [sheet, "<si><t>好_x000D_</t></si><si><r><t>中文</t></r></si>", _STYLES]
    if random.random() < 0.4:
        index = random.randrange(3)
        parts[index] = texts.encodable(edited(random, parts[index].replace("><", ">\n<")))
    return xlsx_bytes(*parts)

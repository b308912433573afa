"""One small table, and ways to save and read tables that do not go through fastseg."""

import csv
import io
import json
import zipfile
from pathlib import Path

import pytest

HEADER = ["编号", "评论", "证件"]
ROWS = [
    ["007", "今天下午我们去图书馆看书。", "110101199001011234"],
    ["008", '他说："好,很好;行"\r\n明天见\n', "1.10"],
    ["009", "", "=A1"],
    ["010", "666", " 前后 "],
]
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"


def csv_text(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def xlsx_bytes(sheet, strings="", styles="", compression=zipfile.ZIP_DEFLATED):
    """A workbook from the XML of its sheet, and of the content of its shared strings and its styles."""
    kinds = {"workbook": "sheet.main", "sharedStrings": "sharedStrings", "styles": "styles"}
    types = "".join(
        f'<Override PartName="/xl/{part}.xml" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in kinds.items()
    )
    parts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{types}</Types>',
        "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        f'<Relationship Id="a" Type="{_OFFICE}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{_OFFICE}">'
        '<sheets><sheet name="表" sheetId="1" r:id="a"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
        f'<Relationship Id="a" Type="{_OFFICE}/worksheet" Target="worksheets/sheet.xml"/></Relationships>',
        "xl/sharedStrings.xml": f'<sst xmlns="{MAIN}">{strings}</sst>',
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">{styles}</styleSheet>',
        "xl/worksheets/sheet.xml": sheet,
    }
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in parts.items():
            archive.writestr(zipfile.ZipInfo(name), content, compression)
    return data.getvalue()


def sheet_xml(rows, before=""):
    return f'<worksheet xmlns="{MAIN}">{before}<sheetData>{rows}</sheetData></worksheet>'


def inline(text):
    return f'<c t="inlineStr"><is><t>{text}</t></is></c>'


def save_table(name, rows):
    path = Path(name)
    records = [dict(zip(rows[0], row, strict=False)) for row in rows[1:]]
    if path.suffix == ".xlsx":
        import xlsxwriter

        with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    elif path.suffix == ".parquet":
        table = pytest.importorskip("pyarrow").Table.from_pylist(records)
        pytest.importorskip("pyarrow.parquet").write_table(table, path)
    elif path.suffix == ".json":
        path.write_bytes(json.dumps(records, indent=2).encode())
    elif path.suffix == ".jsonl":
        path.write_bytes("\n".join(map(json.dumps, records)).encode())
    else:
        path.write_bytes(csv_text(rows, delimiter="\t" if path.suffix == ".tsv" else ",").encode())
    return name


def load_table(name, delimiter=","):
    """The header and the rows. An empty cell is ""."""
    path = Path(name)
    if path.suffix == ".xlsx":
        import openpyxl
        from openpyxl.utils.escape import unescape

        rows = openpyxl.load_workbook(path, data_only=True).worksheets[0].values
        rows = [[unescape(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    elif path.suffix in (".csv", ".tsv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.reader(file, delimiter="\t" if path.suffix == ".tsv" else delimiter, strict=True))
    else:
        if path.suffix == ".parquet":
            import pyarrow.parquet

            records = pyarrow.parquet.read_table(path).to_pylist()
        else:
            text = path.read_text(encoding="utf-8")
            records = json.loads(text) if path.suffix == ".json" else list(map(json.loads, text.splitlines()))
        rows = [list(records[0]), *(record.values() for record in records)]
    return [["" if cell is None else cell for cell in row] for row in rows]

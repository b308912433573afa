import datetime
import sys
import zipfile
from pathlib import Path

import pytest

from fastseg.files.tables.xlsx import package, read_rows
from tests.helpers.commands import error, output, run, save
from tests.helpers.tables import MAIN, inline, load_table, save_table, sheet_xml, xlsx_bytes

openpyxl = pytest.importorskip("openpyxl")
xlsxwriter = pytest.importorskip("xlsxwriter")
FIELD = ("--field", "评论")
HEADER = f"<row>{inline('评论')}</row>"


@pytest.fixture
def report():
    with xlsxwriter.Workbook("in.xlsx") as book:
        book.add_worksheet("说明").write_row(0, 0, ["无", "关"])
        sheet, bold = book.add_worksheet("一月"), book.add_format({"bold": True})
        sheet.merge_range("A1:G1", "报表", bold)
        sheet.write_row("A3", ["编号", "评论", "日期", "合计"], bold)
        sheet.write("A4", 7, book.add_format({"num_format": "00000"}))
        sheet.write_rich_string("B4", "我们", bold, "喜欢北京")
        sheet.write("C4", datetime.date(2024, 1, 5), book.add_format({"num_format": 31}))
        sheet.write_formula("D4", "=A4*2", None, 14)
        sheet.write("E4", "没有标题")
        sheet.write_blank("F4", None, bold)
        sheet.write_blank("H4", None, bold)
        sheet.write("B6", 13800138000)
        sheet.write_string("B7", "=<&\x01")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=一月!$A$4:$A$4"})
        sheet.insert_chart("J2", chart)
        book.add_worksheet("二月").write_column(0, 0, ["评论", "好"])
    return "in.xlsx"


def test_a_copy_changes_nothing_but_the_new_cells(report):
    assert "--sheet chooses another: 二月" in run("bulk", report, *FIELD, "-o", "out.xlsx").err
    with zipfile.ZipFile(report) as old, zipfile.ZipFile("out.xlsx") as new:
        assert [name for name in old.namelist() if old.read(name) != new.read(name)] == [
            "xl/worksheets/sheet2.xml"
        ]
    old, new = (openpyxl.load_workbook(name, data_only=True)["一月"] for name in (report, "out.xlsx"))
    for cell in (cell for row in old["A1:E7"] for cell in row):
        assert (new[cell.coordinate].value, new[cell.coordinate].number_format) == (
            cell.value,
            cell.number_format,
        )
    assert [cell.value for cell in new["F"]][2:6] == ["tokens", "我们 喜欢 北京", None, "13800138000"]
    assert new["F7"].value.startswith("=") and new["F7"].data_type == "s" and new["F3"].font.b


def test_cells_come_out_as_the_sheet_means_them(report):
    output("bulk", report, *FIELD, "-o", "out.csv")
    assert load_table("out.csv")[:6] == [
        ["报表"],
        [],
        ["编号", "评论", "日期", "合计", "", "tokens"],
        ["00007", "我们喜欢北京", "2024-01-05", "14", "没有标题", "我们 喜欢 北京"],
        [],
        ["", "13800138000", "", "", "", "13800138000"],
    ]


def test_choosing_a_sheet(report):
    output("bulk", report, *FIELD, "--sheet", "二月", "-o", "out.csv")
    assert load_table("out.csv") == [["评论", "tokens"], ["好", "好"]]
    assert "it has 说明, 一月, 二月" in error("bulk", report, *FIELD, "--sheet", "三月")
    assert "编号, 评论, 日期, 合计 in the sheet '一月'" in error("bulk", report)


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_what_exporters_write(prefix):
    """A false size, an empty fill, a prefix, no cell references, and a long number in full or not."""
    rows = f"{HEADER}<row/><row><c><v>110101199001011234</v></c></row><row><c><v>1.1E+17</v></c></row>"
    sheet = sheet_xml(rows, '<dimension ref="A1"/>')
    if prefix:
        sheet = sheet.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns", "xmlns:x")
    save("in.xlsx", xlsx_bytes(sheet, styles="<fills><fill/></fills>"))
    output("bulk", "in.xlsx", *FIELD, "-o", "out.xlsx")
    assert list(read_rows("out.xlsx")) == [
        ["评论", "tokens"],
        [],
        ["110101199001011234"] * 2,
        ["11" + "0" * 16] * 2,
    ]


def test_a_reader_that_trusts_the_declared_size_sees_the_tokens():
    output("bulk", save_table("in.xlsx", [["评论"], ["好"]]), *FIELD, "-o", "out.xlsx")
    with open("out.xlsx", "rb") as file:
        assert list(openpyxl.load_workbook(file, read_only=True).active.values) == [
            ("评论", "tokens"),
            ("好", "好"),
        ]


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
def test_a_text_that_pandas_saved_as_a_formula(engine):
    pytest.importorskip("pandas").DataFrame({"评论": ["=好"]}).to_excel("in.xlsx", engine=engine)
    assert list(read_rows("in.xlsx")) == [["", "评论"], ["0", "=好"]]


def test_a_new_workbook_holds_only_text_where_there_was_text():
    cells = ["=1+1", "007", "http://a.cn", "<r>好</r>", "_x000D_\x01"]
    output("bulk", save_table("in.csv", [["评论"], *zip(cells)]), *FIELD, "-o", "out.xlsx")
    assert [row[0] for row in read_rows("out.xlsx")][1:] == cells
    assert {cell.data_type for row in openpyxl.load_workbook("out.xlsx").active for cell in row} == {"s"}


@pytest.mark.parametrize("source", ["in.csv", "in.xlsx"])
def test_tokens_too_long_for_a_cell_are_not_cut_short(source):
    save_table(source, [["评论"], ["好，" * 10_000]])
    assert "row 2: Excel holds 32,767" in error("bulk", source, *FIELD, "-o", "out.xlsx")
    assert not Path("out.xlsx").exists()


FAULTS = {
    "past the limit of 2 GiB or 200 times": lambda: xlsx_bytes(sheet_xml(" " * 20_000_000)),
    "64 levels": lambda: xlsx_bytes(sheet_xml("<a>" * 100)),
    "elements in one row": lambda: xlsx_bytes(sheet_xml(f"<row>{'<c/>' * 2000}</row>")),
    "different texts": lambda: xlsx_bytes(sheet_xml(HEADER), "<si/>" * 2000),
    "16,384 columns": lambda: xlsx_bytes(sheet_xml('<row><c r="ZZZ1"><v>1</v></c></row>')),
    "row 2000000: out of order, or past": lambda: xlsx_bytes(sheet_xml(f'{HEADER}<row r="2000000"/>')),
    "entities": lambda: xlsx_bytes(f'<!DOCTYPE a [<!ENTITY b "c">]><worksheet xmlns="{MAIN}"/>'),
    "packed in a way": lambda: xlsx_bytes(sheet_xml(HEADER), compression=zipfile.ZIP_BZIP2),
    "cannot read as xlsx": lambda: xlsx_bytes(sheet_xml(HEADER))[:-30],
    "in.xlsx: cannot read as xlsx": bytes,
    "old .xls format": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
}


@pytest.mark.parametrize("message", FAULTS)
def test_limits_and_damage(message, monkeypatch):
    monkeypatch.setattr(package, "MAX_HELD_ELEMENTS", 1000)
    monkeypatch.setattr(package, "MAX_SHARED_STRINGS", 1000)
    assert message in error("bulk", save("in.xlsx", FAULTS[message]()), *FIELD, "-o", "out.csv")


def test_a_missing_library_names_the_extra(monkeypatch):
    save_table("in.xlsx", [["评论"], ["好"]])
    for module in "openpyxl.reader.excel", "xlsxwriter":
        monkeypatch.setitem(sys.modules, module, None)
    assert "fastseg-zh[xlsx]" in error("bulk", "in.xlsx", *FIELD)
    assert "fastseg-zh[xlsx]" in error("bulk", save("in.csv", "评论\n好"), *FIELD, "-o", "out.xlsx")

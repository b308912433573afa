import datetime
import sys
import zipfile
from pathlib import Path

import pytest

from fastseg.files.tables.workbooks import sheets
from tests.helpers.commands import error, output, save
from tests.helpers.tables import inline, load_table, save_table, sheet_xml, xlsx_bytes

openpyxl = pytest.importorskip("openpyxl")
xlsxwriter = pytest.importorskip("xlsxwriter")
pytest.importorskip("python_calamine")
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
        sheet.write_formula("D4", "=A4-7", None, 0)
        sheet.write("E4", "没有标题")
        sheet.write_blank("F4", None, bold)
        sheet.write_blank("H4", None, bold)
        sheet.write("B6", 13800138000)
        sheet.write_string("B7", "=<&\x01")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "=一月!$A$4:$A$4"})
        sheet.insert_chart("J2", chart)
        sheet.write_formula("B8", "=1/0", None, "#DIV/0!")
        sheet.write("A8", "010020")
        book.add_worksheet("二月").write_column(1, 2, ["评论", "好"])
        (hidden := book.add_worksheet("草稿")).write_column(0, 0, ["评论", "差"])
        hidden.hide()
    return "in.xlsx"


def test_choosing_a_sheet(report):
    output("bulk", report, *FIELD, "--sheet", "草稿", "-o", "out.csv")
    assert load_table("out.csv") == [["评论", "tokens"], ["差", "差"]]
    assert "it has 说明, 一月, 二月, 草稿" in error("bulk", report, *FIELD, "--sheet", "三月")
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
    assert load_table("out.xlsx") == [
        ["评论", "tokens"],
        ["", ""],
        ["110101199001011000"] * 2,  # as Excel shows it
        ["11" + "0" * 16] * 2,
    ]


def test_a_new_workbook_holds_only_text_where_there_was_text():
    cells = ["=1+1", "007", "http://a.cn", "<r>好</r>", "_x000D_\x01"]
    output("bulk", save_table("in.csv", [["评论"], *zip(cells)]), *FIELD, "-o", "out.xlsx")
    assert [row[0] for row in next(sheets("out.xlsx"))[1]][1:] == cells
    assert {cell.data_type for row in openpyxl.load_workbook("out.xlsx").active for cell in row} == {"s"}


@pytest.mark.parametrize("source", ["in.csv", "in.xlsx"])
def test_tokens_too_long_for_a_cell_are_not_cut_short(source):
    save_table(source, [["评论"], ["好，" * 10_000]])
    assert "row 2: Excel holds 32,767" in error("bulk", source, *FIELD, "-o", "out.xlsx")
    assert not Path("out.xlsx").exists()


def test_cells_come_out_as_the_sheet_means_them_and_text_stays_text(report):
    output("bulk", report, *FIELD, "--sheet", "一月", "-o", "out.csv")
    assert [",".join(row).rstrip(",") for row in load_table("out.csv")] == [
        "报表",
        "",
        "编号,评论,日期,合计,,tokens",
        "7,我们喜欢北京,2024-01-05,0,没有标题,我们 喜欢 北京",
        "",
        ",13800138000,,,,13800138000",
        ", =<&\x01,,,, = < & \x01",
        "\t010020",
    ]


def test_every_visible_sheet_that_has_the_column_is_read(report):
    assert {"北京", "好", "差"} & set(output("count", report, *FIELD).split()) == {"北京", "好"}
    output("bulk", report, *FIELD, "-o", "out.csv")
    assert [row[-1] for row in load_table("out.csv") if row[-1]][1::3] == ["我们 喜欢 北京", "好"]
    output("bulk", report, *FIELD, "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["一月", "二月"] and list(book["二月"].values)[1:] == [
        ("评论", "tokens"),
        ("好", "好"),
    ]


def test_escapes_are_decoded_once():
    texts = "img_x005F_x0041_.png", "box005F_a", "_xD83D__xDC4D_"
    rows = HEADER + "".join(f'<row><c t="s"><v>{index}</v></c></row>' for index in range(3))
    save("in.xlsx", xlsx_bytes(sheet_xml(rows), "".join(f"<si><t>{text}</t></si>" for text in texts)))
    assert list(next(sheets("in.xlsx"))[1])[1:] == [["img_x0041_.png"], ["box005F_a"], ["👍"]]


def test_a_value_far_to_the_right_pads_no_row():
    with xlsxwriter.Workbook("in.xlsx") as book:
        (sheet := book.add_worksheet()).write_column(0, 0, ["评论", "好", "差"])
        sheet.write("XFC2", "远")
    output("bulk", "in.xlsx", *FIELD, "-o", "out.csv")
    assert load_table("out.csv") == [["评论", "", "tokens"], ["好", "远", "好"], ["差", "", "差"]]


def test_an_ods_file_whatever_its_name():
    rows = "".join(
        f'<table:table-row><table:table-cell office:value-type="string"><text:p>{text}</text:p>'
        "</table:table-cell></table:table-row>"
        for text in ("评论", "好")
    )
    with zipfile.ZipFile("in", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="表">{rows}</table:table>')
    assert output("count", "in", *FIELD) == "好\t1\n"


FAULTS = {
    "it unpacks to": lambda: xlsx_bytes(sheet_xml(" " * 3_000_000)),
    "repeat texts": lambda: xlsx_bytes(
        sheet_xml('<row><c t="s"><v>1</v></c></row>' * 2000), f"<si/><si><t>{'a' * 9000}</t></si>"
    ),
    "900 rows and up to 16,383 columns": lambda: xlsx_bytes(
        sheet_xml(f'{HEADER}<row><c r="XFC900"><v>1</v></c></row>')
    ),
    "packed in a way": lambda: xlsx_bytes(sheet_xml(HEADER), compression=zipfile.ZIP_BZIP2),
    "cannot read as a workbook": lambda: xlsx_bytes(sheet_xml(HEADER))[:-30],
    "in.xlsx: cannot read": bytes,
    "in.xlsx: cannot": lambda: b"\xd0\xcf\x11\xe0" + bytes(600),
}


@pytest.mark.parametrize("message", FAULTS)
def test_limits_and_damage(message, monkeypatch):
    monkeypatch.setattr("fastseg.files.tables.workbooks._ALWAYS_ALLOWED", 1 << 20)
    assert message in error("bulk", save("in.xlsx", FAULTS[message]()), *FIELD, "-o", "out.csv")


def test_a_missing_library_is_named(monkeypatch):
    save_table("in.xlsx", [["评论"], ["好"]])
    for module in "python_calamine", "xlsxwriter":
        monkeypatch.setitem(sys.modules, module, None)
    assert "pip install python-calamine" in error("bulk", "in.xlsx", *FIELD, "-o", "out.csv")
    assert "pip install xlsxwriter" in error("bulk", save("in.csv", "评论\n好"), *FIELD, "-o", "out.xlsx")


def test_a_sheet_whose_header_is_in_doubt_is_not_left_out_in_silence():
    with xlsxwriter.Workbook("in.xlsx") as book:
        for top in 0, 1:
            (sheet := book.add_worksheet()).write_row(0, 0, ["导出于", "今天"])
            sheet.write_row(top, 0, ["编号", "评论"])
    assert "'Sheet2' has '评论' under a full row" in error("count", "in.xlsx", *FIELD)

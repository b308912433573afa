import csv
import itertools
import random
from array import array
from pathlib import Path

import pytest

from fastseg import Segmenter
from fastseg.files import decoding
from fastseg.files._lines import appended
from fastseg.files.tables.cells import kept_as_text, quoted
from tests.helpers.commands import error, output, save, words
from tests.helpers.tables import HEADER, ROWS, csv_text, load_table


def segmented(text, name="in.csv", *flags):
    output("bulk", save(name, text), "--field", "评论", *flags, "-o", f"out{Path(name).suffix}")
    return f"out{Path(name).suffix}"


def with_tokens(rows, column=1):
    segmenter = Segmenter()
    return [row and [*row, " ".join(words(segmenter, row[column]))] for row in rows]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
@pytest.mark.parametrize("delimiter", [",", ";", "\t"])
@pytest.mark.parametrize("titles", [[], [["评论"], [], ["导出于", "今天", ""]]])
def test_as_excel_wps_and_pandas_save_it(encoding, delimiter, titles):
    rows = [*ROWS[:2], [], ["", "", ""], *ROWS[2:]]
    name = segmented(csv_text([*titles, HEADER, *rows], delimiter=delimiter).encode(encoding))
    assert Path(name).read_bytes().startswith("\ufeff".encode())
    found = load_table(name, delimiter.replace("\t", ","))
    assert found[: len(titles) + 1] == [*titles, [*HEADER, "tokens"]]
    assert [row or [""] * 4 for row in found[len(titles) + 1 :]] == with_tokens(
        [row or [""] * 3 for row in rows]
    )


def test_rows_are_copied_as_they_were_written():
    name = segmented('"id",评论\r\n"007",好\r\n="008","差"')
    assert Path(name).read_bytes().decode() == '\ufeff"id",评论,tokens\r\n"007",好,好\r\n="008","差",差\r\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [7, 64])
def test_random_cells_across_blocks(ending, size, monkeypatch):
    monkeypatch.setattr(decoding, "BLOCK_SIZE", size)
    generator = random.Random(size)
    pieces = ["好", "中文", '"', ",", "\r\n", "\n", "\r", " ", "a", "\u2028", "\\", "\t"]
    rows = [
        ["".join(generator.choices(pieces, k=generator.randint(0, 9))) for _ in HEADER] for _ in range(300)
    ]
    name = segmented(csv_text([HEADER, *rows], lineterminator=ending, quoting=csv.QUOTE_ALL))
    assert load_table(name)[1:] == with_tokens(rows)


def test_spaces_around_titles_and_after_commas():
    save("in.csv", 'a, "Text"\n1, "好,行"')
    output("bulk", "in.csv", "--field", "text", "-o", "out.jsonl")
    assert load_table("out.jsonl") == [["a", "Text", "tokens"], ["1", "好,行", ["好", ",", "行"]]]


@pytest.mark.parametrize("flags", [[], ["--into", "评论"]])
def test_tokens_stay_text_in_excel(flags):
    cells = {
        "=": " =",
        "+": " +",
        "-": " -",
        "@": " @",
        "007": "\t007",
        "110101199001011234": "\t110101199001011234",
        **{text: "\t" + text for text in ("1.10", "Jan-5", "true", "2024-01-05", "1e5", "１２")},
        **{text: text for text in ("7", "1.5", "may", "A4")},
    }
    rows = load_table(segmented("\n".join(["评论", *cells]), "in.csv", "--pattern", ".+", *flags))
    assert [row[-1] for row in rows[1:]] == list(cells.values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a,评论\n1,"好\n行"\n2,"差\n3,好\n', "line 4: a quote opens here and never closes"),
        ('a,评论\n1,"好\n2,"差"\n', "line 2: a quote inside quotes"),
        ('a,评论\n1,"说\\"好\\"的"\n', "--quotes backslash"),
        ('a,评论\n1,"屏幕27\\",很大"\n', "--quotes backslash"),
        ('a,评论\n1,"屏幕27\\"\n很大"\n', "--quotes backslash"),
        ("a,评论\n1,好\n评论,a\n差,2\n", "in another order"),
        ("a,评论\n1,好,很好\n", "line 2: 3 cells under a header of 2"),
        ('a,评论\n1,"好"吃,吗\n', "line 2: a quote inside quotes"),
        ("评论,评论\n好,差\n", "columns 1 and 2 are both named"),
        ("报表\n\na;内容\n1;好,行\n", "no column '评论'; it has a, 内容"),
        ("", "it has none"),
        ("<html><table>", "HTML"),
        pytest.param("评论" + "," * 20_000, "16,384 columns", id="wide"),
        pytest.param(
            'a,评论\n1,"' + "\n" * 2_000_000, "line 2: a quote opens here and does not close", id="lines"
        ),
        pytest.param('a,评论\n1,"' + ("a" * 999 + "\n") * 3000, "limit of 1 MiB", id="bytes"),
    ],
)
def test_a_fault_names_its_line(text, message):
    assert message in error("bulk", save("in.csv", text), "--field", "评论", "--max-line", 1)


@pytest.mark.parametrize("field", ["1", "好评", "很好", "不错"])
def test_a_value_is_not_taken_for_a_header(field):
    save("in.csv", "编号,评论,类别\n1,很好,好评\n甲,不错,好评\n")
    assert "it has 编号, 评论, 类别" in error("bulk", "in.csv", "--field", field)


@pytest.mark.parametrize(
    ("name", "text", "flags", "rows"),
    [
        ("in.csv", "a,评论\n1\n2,好,,", "", [["1", ""], ["2", "好"]]),
        ("in.csv", 'a,评论\n2,5"屏', "", [["2", '5"屏']]),
        ("in.csv", "评论\n好,很好\n评论", "", [["好,很好"], ["评论"]]),
        ("in.csv", '"a",评论\n1,好\n\ufeff"a",评论\n2,差', "", [["1", "好"], ["2", "差"]]),
        ("in.tsv", 'a\t评论\n1\t"很好\n价格\t便宜"', "", [["1", "很好\n价格\t便宜"]]),
        ("in.tsv", 'a\t评论\n1\t"好\n2\t差"', "", [["1", "好\n2\t差"]]),
        ("in.tsv", 'a\t评论\n1\t"好\n2\t差"', "--quotes none", [["1", '"好'], ["2", '差"']]),
        (
            "in.csv",
            'a,评论\nC:\\temp\\new,"说\\"好\\"\n的\\\\"\n"","屏幕27\\",很大"',
            "--quotes backslash",
            [["C:\\temp\\new", '说"好"\n的\\'], ["", '屏幕27",很大']],
        ),
    ],
)
def test_as_other_programs_and_people_write_it(name, text, flags, rows):
    assert load_table(segmented(text, name, *flags.split()))[1:] == with_tokens(rows, -1)


@pytest.mark.parametrize(("head", "mark"), [("", "\t"), ("sep=;\n", ";")])
def test_the_output_has_the_form_of_the_input(head, mark):
    expected = f"{head}a,评论,tokens\n1,好,好\n".replace(",", mark)
    output("bulk", save("in.txt", f"{head}a{mark}评论\n1{mark}好\n"), "--field", "评论", "-o", "in.txt")
    assert Path("in.txt").read_bytes().decode("utf-8-sig") == expected


def test_titles_and_empty_rows_are_no_records():
    save("in.csv", "报表\n,,\n,评论,a,a\n0,好,1,2\n,,,\n  \n")
    output("bulk", "in.csv", "--field", "评论", "-o", "out.json")
    assert load_table("out.json") == [
        ["Unnamed: 0", "评论", "a", "a.1", "tokens"],
        ["0", "好", "1", "2", ["好"]],
    ]


def test_a_table_with_no_header():
    assert "--no-header" in error("count", save("in.csv", "好,1\n差,0\n"), "--field", "1")
    assert output("count", "in.csv", "--field", "1", "--no-header") == "好\t1\n差\t1\n"
    assert output("bulk", "in.csv", "--field", "1", "--no-header").endswith("好,1,好\n差,0,差\n")
    assert output("count", save("pandas.csv", ",0\n0,好\n"), "--field", "0") == "好\t1\n"


@pytest.mark.parametrize("mark", [",", "\t", "，"])
def test_the_kernel_appends_cells_as_they_would_be_spelt(mark):
    def spell(cell):
        return quoted(kept_as_text(cell), mark).encode()

    generator = random.Random(3)
    cells = ["".join(generator.choices('好好好𠀀，,\t"\r\n=+-@01e.a ', k=size % 6)) for size in range(3000)]
    rows = [generator.choice(["1,好", '"a\nb"', ""]) + generator.choice(["\n", "\r\n", ""]) for _ in cells]
    offsets = array("q", itertools.accumulate((len(cell.encode()) for cell in cells), initial=0))
    owns = [row.rstrip("\r\n").encode() for row in rows]
    lines = [own and own + mark.encode() + spell(cell) for own, cell in zip(owns, cells, strict=True)]
    found = appended(rows, offsets, "".join(cells).encode(), mark.encode(), b"\r\n", spell)
    assert found == b"\r\n".join([*lines, b""])


def test_only_line_feeds_and_carriage_returns_end_a_row():
    rows = [["1", "一\x0c二\u2028三\x85"], ["2", "四"]]
    assert load_table(segmented(csv_text([["id", "评论"], *rows])))[1:] == with_tokens(rows)

import csv
import random
from pathlib import Path
from types import SimpleNamespace

import pytest

from fastseg import Segmenter
from fastseg.files import decoding, streams
from fastseg.files.tables import delimited
from tests.helpers.commands import error, output, run, save, words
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
    assert load_table(name, delimiter.replace("\t", ",")) == [
        *titles,
        [*HEADER, "tokens"],
        *with_tokens(rows),
    ]


def test_rows_are_copied_as_they_were_written():
    name = segmented('"id",评论\r\n"007",好\r\n="008","差"')
    assert Path(name).read_bytes().decode() == '\ufeff"id",评论,tokens\r\n"007",好,好\r\n="008","差",差\r\n'


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("size", [7, 64])
def test_random_cells_across_blocks(ending, size, monkeypatch):
    for module, name in (decoding, "BLOCK_SIZE"), (streams, "_PEEK_SIZE"), (delimited, "_HEAD_CHARACTERS"):
        monkeypatch.setattr(module, name, max(size, 30) if module is delimited else size)
    generator = random.Random(size)
    pieces = ["好", "中文", '"', ",", "\r\n", "\n", "\r", " ", "a", "\u2028", "\\", "\t"]
    rows = [
        ["".join(generator.choices(pieces, k=generator.randint(0, 9))) for _ in HEADER] for _ in range(300)
    ]
    name = segmented(csv_text([HEADER, *rows], lineterminator=ending, quoting=csv.QUOTE_ALL))
    assert load_table(name)[1:] == with_tokens(rows)


@pytest.mark.parametrize(
    ("name", "text", "rows"),
    [
        ("in.csv", "sep=,\na,评论\n1,好", [["1", "好"]]),
        ("in.csv", "a,评论\n1\n2,好,,", [["1", ""], ["2", "好"]]),
        ("in.csv", 'a,评论\n1,"好"吃\n2,5"屏', [["1", '"好"吃'], ["2", '5"屏']]),
        ("in.csv", 'a,评论\n1,"说\\"好,\\""\n2,差', [["1", '说"好,"'], ["2", "差"]]),
        ("in.csv", "评论\n好,很好\n差", [["好,很好"], ["差"]]),
        ("in.tsv", 'a\t评论\n1\t"好\n2\t差"\n3\t"行', [["1", '"好'], ["2", '差"'], ["3", '"行']]),
    ],
)
def test_as_other_programs_and_people_write_it(name, text, rows):
    assert load_table(segmented(text, name))[1:] == with_tokens(rows, -1)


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
        "7": "7",
    }
    rows = load_table(segmented("\n".join(["评论", *cells]), "in.csv", *flags))
    assert [row[-1] for row in rows[1:]] == list(cells.values())


def test_titles_that_the_output_cannot_hold_are_mentioned():
    result = run(
        "bulk",
        save("in.csv", "报表\n,,\n,评论,a,a\n0,好,1,2\n,,,\n  \n"),
        "--field",
        "评论",
        "-o",
        "out.json",
    )
    assert "the header is row 3" in result.err and "no place for the rows above" in result.err
    assert load_table("out.json") == [
        ["Unnamed: 0", "评论", "a", "a.1", "tokens"],
        ["0", "好", "1", "2", ["好"]],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a,评论\n1,"好\n行"\n2,"差\n3,好\n', "line 4: a quote opens here and never closes"),
        ('a,评论\n1,"好\n2,"差"\n', "line 2: a quote opens here and never closes"),
        ("a,评论\n1,好,很好\n", "line 2: 3 cells under a header of 2"),
        ('a,评论\n1,"好"吃,吗\n', "line 2: text follows a closing quote"),
        ("评论,评论\n好,差\n", "columns 1 and 2 are both named"),
        ("报表\n\na;内容\n1;好,行\n", "no column '评论'; it has a, 内容"),
        ("", "it has none"),
        ("<html><table>", "HTML"),
        pytest.param("评论" + "," * 20_000, "16,384 columns", id="wide"),
        pytest.param(
            'a,评论\n1,"' + "a\n" * 300_000, "line 2: a quote opens here and does not close", id="lines"
        ),
        pytest.param('a,评论\n1,"' + ("a" * 999 + "\n") * 3000, "limit of 1 MiB", id="bytes"),
    ],
)
def test_a_fault_names_its_line(text, message):
    assert message in error("bulk", save("in.csv", text), "--field", "评论", "--max-line", 1)


@pytest.mark.parametrize("field", ["1", "好评", "很好"])
def test_a_value_is_not_taken_for_a_header(field):
    save("in.csv", "编号,评论,类别\n1,很好,好评\n甲,不错,好评\n")
    assert "it has 编号, 评论, 类别" in error("bulk", "in.csv", "--field", field)


@pytest.mark.parametrize("name", ["in.csv", "in.tsv"])
def test_the_kernel_copies_just_as_the_csv_module_does(name, monkeypatch):
    generator, mark = random.Random(1), "," if name == "in.csv" else "\t"
    cells = ["好", "", "007", "=1", '"a""b"', f'"{mark}"', '"好\r\n的"', '""', '5"屏', "1-2", "7"] * 9 + [
        '"',
        '"a"b',
        mark,
    ]

    def row():
        return mark.join(generator.choices(cells, k=generator.choice((0, 1, *[2] * 9))))

    texts = [
        generator.choice(("\n", "\r\n", "\r")).join([f"a{mark}评论", *(row() for _ in range(9))])
        for _ in range(100)
    ]
    found = [run("bulk", save(name, text), "--field", "评论") for text in texts]
    assert 50 < sum(result.status == 0 for result in found) < 100
    monkeypatch.setattr(delimited, "RegularRows", lambda *arguments: SimpleNamespace(size=0))
    for text, result in zip(texts, found, strict=True):
        expected = run("bulk", save(name, text), "--field", "评论")
        assert result.err == expected.err and (result.status or result.out == expected.out)

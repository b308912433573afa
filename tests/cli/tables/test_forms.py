"""Any form in, any form out."""

import datetime
import gzip
import json
import os
from pathlib import Path

import pytest

from fastseg import Segmenter
from fastseg.files.tables.writers import write_rows
from tests.helpers.commands import error, output, run, save, start, words
from tests.helpers.tables import HEADER, ROWS, csv_text, load_table, save_table

pytest.importorskip("openpyxl")
pytest.importorskip("pyarrow")
GRIDS = ["csv", "tsv", "xlsx"]
FORMS = [*GRIDS, "json", "jsonl", "parquet"]
FIELD = ("--field", "评论")
GUARDED = {"110101199001011234": "\t110101199001011234", "1.10": "\t1.10", "=A1": " =A1"}


@pytest.mark.parametrize("target", FORMS)
@pytest.mark.parametrize("source", FORMS)
def test_every_cell_is_kept_and_the_tokens_are_the_same(source, target):
    output("bulk", save_table(f"in.{source}", [HEADER, *ROWS]), *FIELD, "-o", f"out.{target}")
    if (source, target) == ("jsonl", "json"):
        os.rename("out.json", f"out.{(target := source)}")
    header, *rows = load_table(f"out.{target}")
    assert header == [*HEADER, "tokens"]
    is_guarded = target in ("csv", "tsv") and source not in ("csv", "tsv")
    kept = [["\t" + row[0], row[1], GUARDED.get(row[2], row[2])] for row in ROWS]
    assert [row[:3] for row in rows] == (kept if is_guarded else ROWS)
    found = [row[3].split(" ") if target in GRIDS and row[3] else list(row[3]) for row in rows]
    assert found == [words(Segmenter(), row[1]) for row in ROWS]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("separator", "/ ")
def test_a_separator_and_a_replaced_column(form, separator):
    save_table(f"in.{form}", [HEADER, *ROWS])
    output("bulk", f"in.{form}", *FIELD, "--into", "评论", "--separator", separator, "-o", f"out.{form}")
    header, *rows = load_table(f"out.{form}")
    assert header == HEADER
    assert [dict(zip(header, row, strict=True)) for row in rows] == [
        {"编号": number, "评论": separator.join(words(Segmenter(), text)), "证件": card}
        for number, text, card in ROWS
    ]


@pytest.mark.parametrize(
    "flags", ["--tags", "--search", "--no-punctuation", "--pattern 午我", "--recurring corpus"]
)
def test_options_and_threads_give_what_plain_text_gives(flags):
    texts = [f"今天下午我们去中华人民共和国，第{number}次。" * 9 for number in range(1500)]
    save_table("in.csv", [["评论"], *zip(texts)])
    output("bulk", "in.csv", *FIELD, *flags.split(), "--threads", 3, "-o", "out.csv")
    plain = output("bulk", save("in.txt", "\n".join(texts)), *flags.split())
    assert [row[1] for row in load_table("out.csv")[1:]] == plain.splitlines()


@pytest.mark.parametrize("form", FORMS)
def test_a_wrong_field_lists_the_columns_and_tokens_are_not_overwritten(form):
    name = save_table(f"in.{form}", [[*HEADER, "tokens"], [*ROWS[0], "旧"]])
    assert "编号, 评论, 证件" in error("bulk", name, "--field", "内容", "-o", f"out.{form}")
    assert "pass --into" in error("bulk", name, *FIELD, "-o", f"out.{form}")
    assert os.listdir() == [name]


def test_prose_is_no_table():
    assert run("bulk", save("in.txt", "[1] 你好, 世界\n再见\n{好}, 好\n")).err == ""
    assert run("bulk", save("in.txt", "你好,世界。\n再见,朋友。\n好,好。\n")).err == ""


@pytest.mark.parametrize("form", ["csv", "json", "jsonl"])
def test_a_compressed_table_in_a_pipe(form):
    data = gzip.compress(Path(save_table(f"in.{form}", [HEADER, *ROWS])).read_bytes())
    piped = start("bulk", *FIELD, "--recurring", "corpus").communicate(data, 60)[0].decode()
    assert piped == output("bulk", f"in.{form}", *FIELD).removeprefix("\ufeff")


def test_several_tables_are_matched_by_column():
    save_table("a.csv", [["评论", "甲"], ["好", "01"]])
    save_table("b.xlsx", [["乙", "评论"], [2, "差"]])
    output("bulk", "a.csv", "b.xlsx", *FIELD, "-o", "out.csv")
    assert load_table("out.csv") == [
        ["评论", "甲", "乙", "tokens"],
        ["好", "\t01", "", "好"],
        ["差", "", "2", "差"],
    ]


def test_types_survive_where_the_form_has_them():
    row = '{"评论": 5, "n": 1, "x": 1.10, "long": 110101199001011234, "huge": 1e400, "a": true, "b": [1.0]}'
    save("in.json", f'[{row}, {{"评论": NaN, "x": 2}}]')
    expected = {
        "csv": ["5", "1", "1.10", "110101199001011234", "1e400", "TRUE", "[1.0]", "5"],
        "xlsx": [5, 1, 1.1, "110101199001011234", "1e400", True, "[1.0]", "5"],
        "parquet": [5, 1, 1.1, 110101199001011234, "1e400", True, "[1.0]", ["5"]],
    }
    for form, cells in expected.items():
        output("bulk", "in.json", *FIELD, "-o", f"out.{form}")
        _, first, second = load_table(f"out.{form}")
        assert (first, second[-1]) == (cells, "")
    assert output("bulk", "in.json", *FIELD).startswith(f'[\n{row[:-1]}, "tokens": ["5"]}},\n')


def test_dates_go_from_parquet_to_xlsx_and_back():
    rows = [
        ["评论", "时间"],
        ["好", datetime.datetime(2024, 1, 5, 6, 7, 8)],
        ["差", datetime.datetime(9999, 12, 31)],
    ]
    output("bulk", save_table("in.parquet", rows), *FIELD, "-o", "out.xlsx")
    output("bulk", "out.xlsx", *FIELD, "--into", "tokens", "-o", "out.parquet")
    assert [row[:2] for row in load_table("out.parquet")] == rows


@pytest.mark.parametrize("encoding", ["utf-8", "gb18030", "utf-16"])
def test_a_json_array_on_one_line_may_pass_the_limit_of_a_line(encoding):
    records = [{"评论": f"好, 很好 {number}" * 9, "x": [1, {"y": "],"}]} for number in range(9000)]
    save("in.json", json.dumps(records, ensure_ascii=False).encode(encoding))
    found = json.loads(output("bulk", "in.json", *FIELD, "--max-line", 1, "--encoding", encoding))
    assert found[-1]["tokens"] == words(Segmenter(), records[-1]["评论"])
    assert [{"评论": record["评论"], "x": record["x"]} for record in found] == records


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[{"评论": "好"},\n{"评论": 好}]', "line 2, record 2: not JSON"),
        ('[{"评论": "好"} {"评论": "好"}]', "expected , or ]"),
        ('[{"评论": "好"}', "ends inside the array"),
        ('[{"评论": "好"}] x', "something follows"),
        ('["好"]', "record 1: expected a JSON object"),
        ('[{"评论": ["好"]}]', "is not a string"),
        ('{"评论": {"0": "好"}}', "orient='records'"),
        pytest.param('[{"评论": ' + "[" * 101 + "]" * 101 + "}]", "100 levels", id="deep"),
        pytest.param('[{"评论": ' + "[" * 100_000, "100 levels", id="deeper"),
        pytest.param('[{"评论": "' + "a," * 2_000_000, "limit of 1 MiB", id="open"),
    ],
)
def test_bad_json(text, message):
    assert message in error("bulk", save("in.json", text), *FIELD, "--max-line", 1)


def test_an_empty_table_keeps_its_columns():
    assert output("bulk", save("in.json", "[ ]"), *FIELD) == "[]\n"
    output("bulk", save("in.csv", csv_text([HEADER])), *FIELD, "-o", "out.parquet")
    output("bulk", "out.parquet", *FIELD, "--into", "tokens", "-o", "out.csv")
    assert load_table("out.csv") == [[*HEADER, "tokens"]]


@pytest.mark.parametrize("form", FORMS)
def test_a_table_of_ones_own(form):
    write_rows(f"out.{form}", {"word": str, "count": int}, [("好", 2), ("=", 1)])
    rows = [["好", "2"], [" =", "1"]] if form in ("csv", "tsv") else [["好", 2], ["=", 1]]
    assert load_table(f"out.{form}") == [["word", "count"], *rows]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("command", ["bulk", "count", "discover"])
def test_a_table_without_a_field_is_refused_with_its_columns(form, command):
    name = save_table(f"in.{form}", [HEADER, ROWS[0], ROWS[3]])
    assert "needs --field, to name its column of text; it has 编号, 评论, 证件" in error(
        command, name, "-o", f"out.{form}"
    )
    os.rename(name, "in.txt")
    assert "编号, 评论, 证件" in error(command, "in.txt")
    assert run("bulk", "in.txt", "--as-text").status == (form in ("xlsx", "parquet"))
    assert run(command, "in.txt", *FIELD, "-o", "out.csv").status == 0


@pytest.mark.parametrize("form", FORMS)
def test_only_a_table_that_gains_a_column_replaces_its_input(form):
    name = save_table(f"in.{form}", [HEADER, *ROWS])
    before = Path(name).read_bytes()
    for flags in "--into 评论", "--into 证件", "--errors replace", "--skip-invalid", name:
        assert "would replace this input" in error("bulk", name, *flags.split(), *FIELD, "-o", name)
    assert Path(name).read_bytes() == before
    assert run("bulk", name, *FIELD, "-o", name).status == (form == "xlsx")
    assert [row[:3] for row in load_table(name)] == [HEADER, *ROWS]


@pytest.mark.parametrize("name", ["x.xlsx.gz", "x.parquet.xz", "x.xlsm", "x.ods", "x.pq.bz2"])
def test_a_name_that_would_lie_is_refused(name):
    assert "end the name in" in error("bulk", save("in.csv", "评论\n好"), *FIELD, "-o", name)
    assert "end the name in" in error("count", "in.csv", *FIELD, "-o", name)
    assert "end the name in" in error("cut", "好", "-o", name)
    assert os.listdir() == ["in.csv"]


@pytest.mark.parametrize("form", ["json", "jsonl", "parquet"])
def test_a_nested_field(form):
    save_table(f"in.{form}", [["meta"], [{"text": "好", "n": 1}], [None]])
    output("bulk", f"in.{form}", "--field", "meta.text", "-o", "out.jsonl")
    assert load_table("out.jsonl") == [["meta", "tokens"], [{"text": "好", "n": 1}, ["好"]], ["", ""]]


def test_objects_one_after_another_as_from_jq():
    save("in.json", '{\n  "评论": "好"\n}\n{\n  "评论": "差"\n}\n')
    assert [json.loads(line)["tokens"] for line in output("bulk", "in.json", *FIELD).splitlines()] == [
        ["好"],
        ["差"],
    ]


def test_half_an_emoji_is_kept():
    save("in.json", '[{"评论": "好\\ud83d"}]')
    assert json.loads(output("bulk", "in.json", *FIELD)) == [{"评论": "好\ud83d", "tokens": ["好", "\ud83d"]}]
    assert "\\ud83d\t1" in output("count", "in.json", *FIELD, "--punctuation")


def test_json_lines_go_through_the_kernel_unparsed(monkeypatch):
    monkeypatch.delattr("fastseg.files.tables.json_records._parsed")
    save("in.jsonl", '{"text": "我们在北京"}\n')
    assert json.loads(output("bulk", "in.jsonl", "--field", "text"))["tokens"] == ["我们", "在", "北京"]

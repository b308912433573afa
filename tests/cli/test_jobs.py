"""`count` and `keywords`."""

import csv
import json
import math
import re
from pathlib import Path

import pytest

from fastseg import Segmenter
from tests.helpers.commands import LINES, TEXT, error, output, save, start
from tests.helpers.tables import save_table

REVIEWS = ["电池很好，屏幕很好", "", "电池，物流\n物流", "电池，客服"]
FORMS = ["csv", "tsv", "xlsx", "json", "jsonl", "parquet"]


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def rows(*arguments):
    return [line.split("\t") for line in output(*arguments).splitlines()]


def reviews(form):
    save_table(f"r.{form}", [["id", "评论"], *([f"0{number}", text] for number, text in enumerate(REVIEWS))])
    return f"r.{form}", "--field", "评论"


@pytest.mark.parametrize(
    ("options", "settings", "filters"),
    [
        ("--threads 1", {"keep_punctuation": False}, {}),
        ("--threads 3 --punctuation", {}, {}),
        ("--punctuation --pattern 午我", {"patterns": ["午我"]}, {}),
        ("--tags n,v --min-length 2", {}, {"tags": ["n", "v"], "min_length": 2}),
    ],
)
def test_count_is_the_apis(options, settings, filters):
    Path("in").mkdir()
    save("in/a.txt", TEXT * 3000)
    save("in/b.txt", TEXT.encode("gb18030"))
    counts = Segmenter(**settings).count(LINES, **filters)
    assert rows("count", "in", *options.split()) == [[word, str(3001 * n)] for word, n in counts.items()]


@pytest.mark.parametrize("form", FORMS)
def test_count_a_table(form):
    options = "--default-stop-words", "--stop-words", save("stop.txt", "好,屏幕"), "--min-count", 2
    assert rows("count", *reviews(form), *options) == [["电池", "3"], ["物流", "2"]]
    assert rows("count", *reviews(form), "--top", 1) == [["电池", "3"]]


def test_counts_open_rightly_in_excel():
    output("count", save("a.txt", "007 好 好 ,"), "--punctuation", "-o", "counts.csv")
    data = Path("counts.csv").read_bytes()
    assert data.startswith("\ufeffword,count".encode())
    found = list(csv.reader(data.decode("utf-8-sig").splitlines()))
    assert found[1:3] == [["好", "2"], [",", "1"]] and found[3][0] != "007" and "007" in found[3][0]


def test_invalid_bytes_are_refused_or_counted_once():
    save("a.txt", "我们\n".encode() * 3000 + b"\xff\n")
    assert "line 3001" in error("count", "a.txt", "--encoding", "utf-8")
    assert rows("count", "a.txt", "--encoding", "utf-8", "--errors", "replace", "--top", 1) == [
        ["我们", "3000"]
    ]


@pytest.mark.parametrize("method", ["tfidf", "textrank"])
def test_the_keywords_of_each_file(method):
    texts = {"a.txt": TEXT * 3000 + "电池\n", "b.txt": "屏幕，电池，屏幕\n", "c.txt": ""}
    found = rows("keywords", *(save(*pair) for pair in texts.items()), "--top", 3, "--method", method)
    expected = [
        (name, *pair) for name, text in texts.items() for pair in Segmenter().keywords(text, 3, method=method)
    ]
    assert [(name, word, pytest.approx(float(weight), rel=1e-5)) for name, word, weight in found] == expected
    assert {word for word, _ in rows("keywords", "b.txt", "--method", f"{method},viterbi")} == {
        "屏幕",
        "电池",
    }


@pytest.mark.parametrize("form", FORMS)
def test_each_record_gets_a_column_of_keywords(form):
    options = "--idf", "input", "--top", 2
    output("keywords", *reviews(form), *options, "-o", "out.json" if form != "jsonl" else "out.jsonl")
    text = next(Path().glob("out.json*")).read_text("utf-8")
    records = json.loads(text) if form != "jsonl" else list(map(json.loads, text.splitlines()))
    expected = [("00", ["屏幕", "电池"]), ("02", ["物流", "电池"]), ("03", ["客服", "电池"])]
    assert [(record["id"], record["keywords"]) for record in records if record["评论"]] == expected
    output("keywords", *reviews(form), *options, "-o", f"same.{form}")
    output("bulk", f"same.{form}", "--field", "评论", "-o", "back.tsv")
    assert re.search("客服\\W+电池", Path("back.tsv").read_text("utf-8"))


def test_idf_from_the_input_or_from_a_file():
    found = rows("keywords", *reviews("csv"), "--idf", "input", "--overall", "--method", "tfidf")
    assert found[0][0] == "物流" and float(found[0][1]) == pytest.approx(2 / 7 * math.log(4), rel=1e-5)
    files = save("a.txt", "电池，电池\n屏幕\n"), save("b.txt", "电池\n")
    assert [row[1] for row in rows("keywords", *files, "--idf", "input", "--method", "tfidf")] == [
        "屏幕",
        "电池",
        "电池",
    ]
    assert rows("keywords", "a.txt", "--method", "tfidf", "--idf", save("idf.txt", "电池 3\n屏幕 30\n")) == [
        ["屏幕", "10.0"],
        ["电池", "2.0"],
    ]
    piped, _ = start("keywords", "--idf", "input", "--method", "tfidf").communicate(
        "电池\n电池，屏幕\n".encode()
    )
    assert piped.decode().split()[::2] == ["屏幕", "电池"]


@pytest.mark.parametrize("command", ["count", "keywords"])
def test_mistakes_are_named(command):
    assert "would replace this input" in error(command, save("a.txt", TEXT), "-o", "a.txt")
    assert "评论" in error(command, reviews("csv")[0], "--field", "text")
    assert "no word has the tag 'noun'" in error(command, "a.txt", "--tags", "noun")
    assert "unknown method 'lda'" in error(command, "a.txt", "--method", "lda")
    assert Path("a.txt").read_bytes() == TEXT.encode()


def test_default_stop_words_in_cut():
    assert output("cut", "我们不喜欢这个颜色", "--default-stop-words") == "不 喜欢 颜色\n"


@pytest.mark.parametrize("form", FORMS)
def test_counts_for_each_value_of_a_column(form):
    table = [["评论", "星"], ["电池，电池", 5], ["物流", 1], ["屏幕", 5], ["客服", None]]
    found = rows("count", save_table(f"r.{form}", table), "--field", "评论", "--by", "星")
    assert found == [["5", "电池", "2"], ["5", "屏幕", "1"], ["1", "物流", "1"], ["", "客服", "1"]]
    assert "星" in error("count", f"r.{form}", "--field", "评论", "--by", "分")


def test_ones_own_terms_in_each_file():
    files = save("a.txt", "发展新能\n源汽车"), save("b.txt", ""), save("c.txt", "開創新局面，創新")
    found = rows("count", *files, "--by", "file", "--only", save("terms.txt", "新能源\n创新\n"), "--unwrap")
    assert [row[:3] for row in found] == [
        ["file", "新能源", "创新"],
        ["a.txt", "1", "0"],
        ["b.txt", "0", "0"],
        ["c.txt", "0", "1"],
    ]
    assert "does not go with --tags" in error("count", "a.txt", "--only", "terms.txt", "--tags", "n")
    assert "goes with --field" in error("count", "a.txt", "--by", "星")
    assert "would replace this input" in error("count", "a.txt", "--only", "terms.txt", "-o", "terms.txt")


def test_a_lone_tables_column_named_file_makes_the_groups():
    save("r.csv", 'file,text\n"a\tb",好\nc,差\n')
    assert rows("count", "r.csv", "--field", "text", "--by", "file") == [["a b", "好", "1"], ["c", "差", "1"]]


def test_what_marks_off_each_group_as_a_table_and_a_page():
    table = [["评论", "类"], *[["酒店，霉味", "<差>"], ["酒店，早餐", "好"]] * 9]
    command = "keywords", save_table("r.csv", table), "--field", "评论", "--by", "类", "--top", 1
    assert [row[:2] for row in rows(*command)] == [["类", "word"], ["<差>", "霉味"], ["好", "早餐"]]
    output(*command, "-o", "page.html")
    page = Path("page.html").read_text("utf-8")
    assert "霉味" in page and "&lt;差&gt;" in page and "<差>" not in page
    assert "does not go with --overall" in error(*command, "--overall")


def test_a_keyword_with_a_space_is_one_word_of_a_cell():
    command = "keywords", save("r.csv", "text\n买了Apple Watch"), "--field", "text", "--top", 1
    command += "--user-dict", save("user.txt", "Apple Watch 5 nz")
    assert output(*command).endswith(",Apple_Watch\n")
    output(*command, "-o", "out.json")
    assert json.loads(Path("out.json").read_bytes())[0]["keywords"] == ["Apple Watch"]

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
    assert "line 3001" in error("count", "a.txt")
    assert rows("count", "a.txt", "--errors", "replace", "--top", 1) == [["我们", "3000"]]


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
    found = rows("keywords", *reviews("csv"), "--idf", "input", "--overall")
    assert found[0][0] == "物流" and float(found[0][1]) == pytest.approx(2 / 7 * math.log(4), rel=1e-5)
    files = save("a.txt", "电池，电池\n屏幕\n"), save("b.txt", "电池\n")
    assert [row[1] for row in rows("keywords", *files, "--idf", "input")] == ["屏幕", "电池", "电池"]
    assert rows("keywords", "a.txt", "--idf", save("idf.txt", "电池 3\n屏幕 30\n")) == [
        ["屏幕", "10.0"],
        ["电池", "2.0"],
    ]
    piped, _ = start("keywords", "--idf", "input").communicate("电池\n电池，屏幕\n".encode())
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

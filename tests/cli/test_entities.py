"""`fastseg entities`."""

import csv
import json
import random

import pytest

from fastseg.entities import listing
from tests.helpers.commands import error, output

TEXT = "王小明在杭州访问了浙江大学。\n\n中美两国的代表在杭州会见了王小明。\n他回到了杭州。\n"
LIST = "杭州\t3\tns\n王小明\t2\tnr\n浙江大学\t1\tnt\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.txt").write_text(TEXT, encoding="utf-8")
    rows = [{"text": text} for text in (TEXT, "今天天气不错", None)]
    (tmp_path / "a.jsonl").write_text("".join(json.dumps(row) + "\n" for row in rows), encoding="utf-8")


def test_the_list_has_the_commonest_first():
    assert output("entities", "a.txt") == LIST
    assert output("entities", "a.txt", "--top", 1, "--kind", "person") == "王小明\t2\tnr\n"
    assert output("entities", "a.txt", "--min-count", 3) == "杭州\t3\tns\n"
    assert "美\t1\tns\n" in output("entities", "a.txt", "--min-length", 1)


def test_a_folder_adds_up_whatever_the_encodings(tmp_path):
    (tmp_path / "in").mkdir()
    for encoding in ("gbk", "utf-8-sig", "utf-16"):
        (tmp_path / "in" / f"{encoding}.txt").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert output("entities", "in").startswith("杭州\t9\tns\n王小明\t6\tnr\n")


def test_the_list_as_a_user_dictionary_keeps_names_whole(tmp_path):
    name = "北京市第二中级人民法院"
    (tmp_path / "b.txt").write_text(f"他在{name}工作，中美两国都很美丽。\n", encoding="utf-8")
    output("entities", "b.txt", "-o", "names.txt")
    assert name not in output("bulk", "b.txt")
    assert {f"{name}/nt", "美丽/a"} <= set(
        output("bulk", "b.txt", "--user-dict", "names.txt", "--tags").split()
    )
    assert f"{name}\t1\n" in output("count", "b.txt", "--user-dict", "names.txt")


def test_a_table_gains_a_column_for_each_kind():
    rows = list(map(json.loads, output("entities", "a.jsonl", "--field", "text").splitlines()))
    assert [row["person"] for row in rows] == [["王小明"], [], None]
    assert (rows[0]["place"], rows[0]["organization"]) == (["杭州", "中", "美"], ["浙江大学"])
    assert output("entities", "a.jsonl", "--field", "text", "--overall") == LIST
    assert "--overall" in error("entities", "a.jsonl", "--field", "text", "--top", 1)


def test_the_list_may_be_a_table_or_a_page(tmp_path):
    output("entities", "a.txt", "-o", "names.csv")
    rows = list(csv.reader((tmp_path / "names.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert rows[:2] == [["name", "kind", "count"], ["杭州", "place", "3"]]
    output("entities", "a.jsonl", "--field", "text", "-o", "names.html")
    assert "浙江大学" in (tmp_path / "names.html").read_text(encoding="utf-8")


def test_the_input_is_never_replaced_by_the_list(tmp_path):
    assert "a.txt" in error("entities", "a.txt", "-o", "a.txt")
    assert (tmp_path / "a.txt").read_text(encoding="utf-8") == TEXT


@pytest.mark.parametrize("seed", range(10))
def test_stretches_do_not_depend_on_the_blocks(monkeypatch, seed):
    monkeypatch.setattr(listing, "STRETCH", 12)
    chance = random.Random(seed)
    lines = ["字" * chance.randrange(20) + "\n" for _ in range(30)]
    whole = list(listing.stretches(["".join(lines)]))
    assert list(listing.stretches(lines)) == whole
    assert "".join(whole) == "".join(lines)
    assert all(len(text) <= 12 + 20 and text.endswith("\n") for text in whole if text)

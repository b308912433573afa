"""Word lists on the command line."""

import json
import os

import pytest

from tests.helpers.commands import error, run, save


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_info_shows_how_a_list_is_read():
    save("terms.csv", "序号,名称,词频\n1,石墨烯电池,30\n2,云雀助手,5x\n".encode("gbk"))
    facts = json.loads(run("info", "terms.csv", "--json", "--top", "1").out)
    assert (facts["encoding"], facts["entries"], facts["with_a_count"]) == ("GBK / GB18030", 2, 1)
    assert facts["first_entries"] == [{"word": "石墨烯电池", "count": 30, "tag": None}]
    shown = run("info", "terms.csv").out
    for part in (
        "the columns other,word,count",
        "  云雀助手\t-\t-",
        "warning: line 3: '5x' is not a count",
    ):
        assert part in shown
    assert "  ,\t" in run("info", "--stop-words", save("stop.txt", "的,和\n,\n")).out
    assert "\x1b" not in run("info", save("odd.txt", "红\x1b[31m色\n")).out
    assert "empty.txt: it holds no words" in error("info", save("empty.txt", "\n"))


def test_lists_work_or_warn():
    save("words.json", '["石墨烯电池"]')
    result = run(
        "cut", "他的石墨烯电池坏了", "--user-dict", "words.json", "--stop-words", save("stop.txt", "的,了")
    )
    assert (result.out, result.err) == ("他 石墨烯电池 坏\n", "")
    for option in ("--user-dict", "--extra-words", "--stop-words"):
        assert "warning: empty.txt: it holds no words" in run("cut", "好", option, save("empty.txt", "")).err
    assert "warning: empty.txt" in run("compile", "words.json", "empty.txt", "-o", "my.fsl").err


@pytest.mark.skipif(os.name == "nt", reason="no name there can hold a control character")
def test_info_escapes_the_name_of_a_source():
    run("compile", save("a\x1b[31m.txt", "云计算\n"), "-o", "my.fsl")
    assert "a\\x1b[31m.txt" in run("info", "my.fsl").out

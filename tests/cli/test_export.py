"""A lexicon both ways: `compile`, `export`, and `compile` again."""

import json
import os
import stat
from pathlib import Path
from random import Random

import pytest

from fastseg import Lexicon, Segmenter
from fastseg.files.wordlists import read_word_list
from fastseg.lexicon.container import Container, pack
from tests.helpers.commands import error, output, run, save

FIXTURES = Path(__file__).parents[1] / "fixtures"
WORDS = "HbA1c 3 LAB\nhba1c 2\n糖尿病 9 DIS\n阿司匹林\nNew York 2.5 ns\n罕见 0\n"
CORPUS = "研究/v 生命/n 的/u 起源/n\n研究生/n 命/n 好/a\n研究/n 生命/n 2024/m\n研究/v 起源/n\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    output("compile", save("words.txt", WORDS), "-o", "my.fsl")


def sections(path):
    file = Container.open(path)
    return {name: bytes(file.section(name)) for name in file.extents if name != "meta"}


def test_export_gives_the_list_back():
    assert output("export", "my.fsl") == WORDS


@pytest.mark.parametrize("name", ["a.txt", "a.txt.gz", "a.csv", "a.tsv", "a.xlsx", "a.json", "a.jsonl"])
def test_every_output_is_a_list_that_compile_reads(name):
    save("odd.csv", 'word,count,tag\niPhone 15,,\n"# 一",1.2340,Drug\n=1+1,7,\n007,,技术\n"甲,乙",,\n')
    output("compile", "words.txt", "odd.csv", "-o", "my.fsl")
    output("export", "my.fsl", "-o", name)
    sources = zip(read_word_list("words.txt"), read_word_list("odd.csv"), strict=True)
    assert list(read_word_list(name)) == [first + second for first, second in sources]


def test_the_tags_of_a_list_are_used():
    assert output("cut", "糖尿病ＨＢＡ１Ｃ", "--lexicon", "my.fsl", "--tags") == "糖尿病/DIS ＨＢＡ１Ｃ/LAB\n"
    segmenter = Segmenter("my.fsl")
    for tag in "X", None:
        segmenter.add_word("糖尿病", tag=tag)
        assert segmenter.tag("糖尿病") == [("糖尿病", tag or "DIS")]


def test_a_word_with_a_space_is_found():
    assert ("New York", "ns") in Segmenter("my.fsl").tag("在New York")


def test_extending_is_compiling_the_lists_together():
    output(
        "compile", "words.txt", save("more.txt", "糖尿病 1 ILL\n国家\n"), "-o", "both.fsl", "--fold", "script"
    )
    output("compile", "words.txt", "-o", "my.fsl", "--fold", "script")
    output("compile", "my.fsl", "more.txt", "-o", "my.fsl")
    assert sections("my.fsl") == sections("both.fsl")
    assert "糖尿病 10 ILL\n" in output("export", "my.fsl")


@pytest.mark.parametrize("order", [1, 2, 3])
def test_extending_keeps_what_a_corpus_taught(order):
    output("compile", "--corpus", save("corpus.txt", CORPUS), "--order", order, "-o", "old.fsl")
    assert output("export", "old.fsl").startswith("研究 3 v\n生命 2 n\n")
    output("compile", "old.fsl", save("more.txt", "新词 0 nz\n"), "-o", "new.fsl")
    assert output("export", "new.fsl") == "新词 0 nz\n" + output("export", "old.fsl")
    for text in "研究生命的起源", "研究生命好", "研究生命1999":
        (old, score), (new, new_score) = (
            Segmenter(name).nbest(text, 1)[0] for name in ("old.fsl", "new.fsl")
        )
        assert (new, new_score) == (old, pytest.approx(score, abs=0.1))


@pytest.mark.parametrize(
    "path", sorted(FIXTURES.glob("format-[12]/lexicon-*.fsl")), ids=lambda path: path.name
)
def test_an_older_file_gives_what_it_holds(path):
    output("export", path, "-o", "old.txt")
    words, counts, _ = read_word_list("old.txt")
    assert sorted(words) == sorted(Lexicon.open(path)) and min(counts) == 1
    if Segmenter(path).method == "hybrid":
        assert "would lose its trained model" in error("compile", path, "words.txt", "-o", "new.fsl")
        return
    output("compile", path, save("more.txt", "新词 1\n"), "-o", "new.fsl")
    assert sorted(Lexicon.open("new.fsl")) == sorted([*words, "新词"])
    for text, (cut, _) in json.loads(path.with_name("lexicons.json").read_bytes())[path.name]["cuts"].items():
        assert Segmenter("new.fsl").cut(text) == cut.split()
    assert "its n-grams" in error("compile", path, "--corpus", save("corpus.txt", CORPUS), "-o", "new.fsl")


def test_wrong_sections_with_right_checksums_are_refused_or_harmless():
    output("compile", "words.txt", "--corpus", save("corpus.txt", CORPUS), "--order", 3, "-o", "my.fsl")
    random, meta, sound = Random(1), Container.open("my.fsl").meta, sections("my.fsl")
    for name in [name for name in sound if name.startswith("entries.") or name.endswith("grams")] * 4:
        damaged = bytearray(sound[name])
        damaged[random.randrange(len(damaged))] = random.choice((0, 10, 127, 255))
        save("bad.fsl", pack(meta, sound | {name: bytes(damaged)}))
        for command in ["export"], ["compile", "-o", "new.fsl"], ["cut", "研究", "--tags", "--lexicon"]:
            result = run(*command, "bad.fsl")
            assert result.status == 0 or "fastseg: error: " in result.err


def test_what_would_lose_a_file_is_refused():
    assert "would replace this input" in error("export", "my.fsl", "-o", "my.fsl")
    assert "end the name in .txt" in error("export", "my.fsl", "-o", "other.fsl")
    assert "holds no list of words" in error("export", FIXTURES / "format-1" / "model-pmi.fsl")
    assert "is no lexicon or model" in error("compile", "-o", "words.txt", save("more.txt", "新词\n"))
    assert "not segmented" in error(
        "compile", "--corpus", save("raw.txt", "我们在北京\n学习\n"), "-o", "my.fsl"
    )
    assert output("export", "my.fsl") == Path("words.txt").read_text("utf-8")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_private_list_stays_private():
    os.chmod("words.txt", 0o600)
    output("compile", "words.txt", "-o", "private.fsl")
    output("export", "private.fsl", "-o", "private.txt")
    assert stat.S_IMODE(os.stat("private.txt").st_mode) == 0o600

import importlib
import json
import shlex
from pathlib import Path

import pytest

import fastseg
from fastseg import Lexicon, Segmenter, cli
from fastseg.cli.parser import parse
from tests.helpers.commands import LINES, error, output, run, save, spaced, start


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save("words.txt", "研究 30 v\n研究生 10 n\n生命 30 n\n起源 9 n\n的 99 u\n")


def parse_fully(name, arguments):
    return parse(
        [name, *arguments],
        *cli.COMMANDS[name],
        importlib.import_module(f"fastseg.cli.commands.{name}").add_arguments,
    )


@pytest.mark.parametrize("name", cli.COMMANDS)
def test_every_help_has_an_example_that_parses(name):
    assert name in output("--help")
    program, command, *arguments = shlex.split(output(name, "--help").split("example:\n")[1])
    assert (program, command) == ("fastseg", name)
    assert vars(parse_fully(name, arguments))


def test_without_a_command():
    assert output("--version") == f"fastseg {fastseg.__version__}\n"
    assert run().status == 2 and "commands:" in run().err
    assert "invalid choice" in error("split")


def test_cut_gives_a_line_for_each_argument():
    assert output("cut", *LINES) == spaced(Segmenter())
    assert output("cut", "--", "-好") == "- 好\n"
    assert start("cut", "好", "-").communicate("一\r\n二".encode("utf-16"), 60)[0].decode() == "好\n一\n二\n"
    assert "--errors replace" in error("cut", "好\udcff")


def test_compile_and_info():
    corpus = save("corpus.txt", "研究 生命 的 意义\n".encode("gbk"))
    output("compile", "words.txt", "--corpus", corpus, "--fold", "none", "-o", "my.fsl")
    assert sorted(Lexicon.open("my.fsl")) == sorted(["研究", "研究生", "生命", "起源", "的", "意义"])
    assert output("cut", "研究生命的起源", "--lexicon", "my.fsl") == "研究 生命 的 起源\n"
    facts = json.loads(output("info", "my.fsl", "--json"))
    assert (facts["words"], facts["order"], facts["sources"]) == (6, 2, ["words.txt", "corpus.txt"])
    assert facts["bytes"] == Path("my.fsl").stat().st_size > sum(facts["sections"].values()) > 0
    assert all(name in output("info", "my.fsl") for name in [*facts["sections"], "corpus.txt"])
    assert json.loads(output("info", "--json"))["words"] == len(Lexicon.open())


def test_a_word_list_compiles_to_the_same_bytes_however_it_was_saved():
    output("compile", "words.txt", "-o", "clean.fsl")
    exported = "词语 词频 词性\n" + Path("words.txt").read_text(encoding="utf-8")
    save("words.txt", exported.replace(" ", ",").replace("\n", "\r\n").encode("gbk"))
    assert "GBK" in run("compile", "words.txt", "-o", "exported.fsl").err
    assert Path("exported.fsl").read_bytes() == Path("clean.fsl").read_bytes()


def test_compile_names_what_is_wrong():
    assert "nothing to compile" in error("compile", "-o", "my.fsl")
    assert "bad.txt: line 2" in error("compile", save("bad.txt", "好 1\n坏\t3x\n"), "-o", "my.fsl")
    assert "long.txt: line 2" in error("compile", save("long.txt", "好\n" + "长" * 256), "-o", "my.fsl")
    assert "long.txt: line 2" in error("cut", "好", "--user-dict", "long.txt")
    assert "empty.txt: no words" in error("compile", save("empty.txt", ""), "-o", "my.fsl")
    assert "words.txt: not an ARPA" in error("compile", "--arpa", "words.txt", "-o", "my.fsl")
    assert "colour" in error("compile", "words.txt", "--fold", "colour", "-o", "my.fsl")
    assert not Path("my.fsl").exists()


def test_info_finds_damage():
    output("compile", "words.txt", "-o", "my.fsl")
    data = Path("my.fsl").read_bytes()
    assert "short.fsl: damaged file: it is truncated" in error("info", save("short.fsl", data[:-1]))
    assert "checksum" in error("info", save("flipped.fsl", data[:-1] + bytes([data[-1] ^ 1])))
    assert "words.fsl: not a fastseg" in error("info", save("words.fsl", "好\n"))
    assert "not text but a compiled lexicon" in error("bulk", "my.fsl")


def scores(*arguments):
    return json.loads(output("eval", *arguments, "--json"))


def test_eval_runs_a_segmenter_or_scores_a_file():
    output("compile", "words.txt", "-o", "my.fsl")
    save("gold.txt", "研究 生命 的 意义\n")
    found = scores("gold.txt", "--lexicon", "my.fsl", "--method", "fmm", "--oov", "none")
    assert found == pytest.approx(
        {"precision": 1 / 5, "recall": 1 / 4, "f1": 2 / 9, "oov_rate": 1 / 4, "oov_recall": 0}
        | {"iv_recall": 1 / 3, "gold_words": 4, "predicted_words": 5}
    )
    save("cut.txt", "研究生 命 的 意 义")
    assert scores("gold.txt", "--predicted", "cut.txt", "--words", "words.txt") == found
    assert scores("gold.txt", "--predicted", "cut.txt")["oov_rate"] is None
    assert "F1 0.2222" in " ".join(output("eval", "gold.txt", "--predicted", "cut.txt").split())
    assert "other.txt: sentence 1" in error("eval", "gold.txt", "--predicted", save("other.txt", "别 话"))
    assert "it is empty" in error("eval", save("empty.txt", "\n"))
    assert "gold.txt: --tags needs" in error("eval", "gold.txt", "--tags")


def test_eval_scores_tags():
    save("gold.txt", "研究/v 生命/n 的/u 意义/n\n")
    save("tagged.txt", "研究/n 生命/n 的/u 意/n 义/v\n")
    found = scores("gold.txt", "--predicted", "tagged.txt", "--words", "words.txt")
    assert [
        found[f"tag_{name}"] for name in ("character_accuracy", "f1", "unknown_accuracy")
    ] == pytest.approx([4 / 7, 4 / 9, 0])


@pytest.mark.parametrize("flag", ["--tags", "--universal"])
def test_eval_tags_in_the_set_of_the_gold(flag):
    save("gold.txt", output("cut", LINES[0], flag))
    assert scores("gold.txt", "--tags")["tag_f1"] == 1
    save("gold.txt", output("cut", LINES[0], flag, "--pattern", "午我"))
    assert scores("gold.txt", "--tags")["f1"] < 1
    assert scores("gold.txt", "--gold-words")["tag_recall"] == 1


def test_words_of_several_syllables_are_joined_by_underscores():
    model = Path(__file__).parents[1] / "fixtures/format-1/model-maxent-vi.fsl"
    save("gold.txt", output("bulk", save("in.txt", "học sinh đọc sách"), "--model", model))
    assert Path("gold.txt").read_text(encoding="utf-8").startswith("học_sinh đọc")
    assert scores("gold.txt", "--model", model)["f1"] == 1


def test_forward_match_gives_the_bakeoff_baseline(shared):
    words = shared / "data/sighan/pku_training_words.utf8"
    output("compile", words, "--fold", "none", "-o", "pku.fsl")
    found = scores(shared / "data/gold/pku.txt", "--lexicon", "pku.fsl", "--method", "fmm", "--oov", "none")
    expected = {"recall": 0.907, "precision": 0.843, "f1": 0.874}
    expected |= {"oov_rate": 0.058, "oov_recall": 0.069, "iv_recall": 0.958}
    assert {name: round(found[name], 3) for name in expected} == expected


def test_eval_says_that_text_is_not_segmented(tmp_path):
    assert "it is not segmented: put spaces" in error(
        "eval", save(tmp_path / "raw.txt", "我们去图书馆看书。\n好。")
    )
    assert "not segmented" in error("eval", save(tmp_path / "terms.txt", "图书馆\n北京\n"))


def test_an_option_takes_one_value():
    assert "--field: it takes one value" in error("count", "words.txt", "--field", "a", "--field", "b")
    assert output("count", "--top", 1, "words.txt", "words.txt", "--top", 1).count("\n") == 1

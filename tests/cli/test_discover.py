"""`fastseg discover`, on a corpus with planted words and a lexicon of the other words."""

import gzip
import math
import random
from pathlib import Path

import pytest

import fastseg
from fastseg.cli import main
from fastseg.cli.commands.discover import RANKS
from tests.helpers import model_samples as samples

PLANTED = {"魑魅魍魉": 60, "饕餮": 30, "旮旯": 8}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("discover")
    corpus, generator = samples.word_salad(400), random.Random(0)
    known = {word for words in corpus for word in words}
    (folder / "known.txt").write_text("\n".join(sorted(known)), encoding="utf-8")
    assert main(["compile", str(folder / "known.txt"), "-o", str(folder / "known.fsl")]) == 0
    for word, count in {**PLANTED, "耄耋": 3, "三十七": 20, "电脑问题": 60}.items():
        for words in generator.sample(corpus, count):
            words.insert(generator.randrange(len(words)), word)
    (folder / "raw.txt").write_text("".join("".join(words) + "\n" for words in corpus), encoding="utf-8")
    return folder


@pytest.fixture
def discover(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)

    def discover(arguments="raw.txt", status=0):
        capsys.readouterr()
        assert main(["discover", "--lexicon", "known.fsl", *arguments.split()]) == status
        printed = capsys.readouterr()
        return (
            printed.err
            if status
            else {word: rest for word, *rest in map(str.split, printed.out.splitlines())}
        )

    return discover


def test_it_finds_the_new_words_and_not_their_parts(discover):
    assert discover() == {word: [str(count)] for word, count in PLANTED.items()}


def test_the_output_is_a_user_dictionary(discover, capsys):
    discover("raw.txt -o found.txt")
    assert (
        main(["cut", "--lexicon", "known.fsl", "--oov", "none", "--user-dict", "found.txt", "老师饕餮"]) == 0
    )
    assert capsys.readouterr().out.split() == ["老师", "饕餮"]
    assert discover("raw.txt --user-dict found.txt") == {}


def test_the_limits(discover):
    assert "耄耋" in discover("raw.txt --min-count 3")
    assert set(discover("raw.txt --max-length 3")) == {"饕餮", "旮旯"}
    assert list(discover("raw.txt --top 1 --rank frequency")) == ["魑魅魍魉"]
    assert "旮旯" not in discover("raw.txt --oov none --min-entropy 3.5")
    assert "电脑问题" not in discover("raw.txt --min-cohesion 0.3")
    assert "电脑问题" in discover("raw.txt --min-cohesion 0.3 --phrases")


@pytest.mark.parametrize("rank", RANKS)
def test_each_ranking_sorts_by_its_measure(discover, rank):
    table = discover(f"raw.txt --scores --rank {rank} --phrases --min-cohesion 0.1 --min-entropy 0")
    column = table.pop("word").index("count" if rank == "frequency" else rank)
    values = [float(row[column]) for row in table.values()]
    assert len(set(values)) > 1 and values == sorted(values, reverse=True)


def test_the_measures_on_a_text_small_enough_to_count(discover):
    Path("small.txt").write_text("甲饕餮乙\n甲饕餮丙\n丁饕餮戊\n己饕餮庚\n饕辛\n", encoding="utf-8")
    count, cohesion, variety, entropy, *_ = discover("small.txt --scores --min-count 4")["饕餮"]
    assert (count, variety, entropy) == ("4", "3", "1.500")
    assert float(cohesion) == pytest.approx(math.log(4 * 18 / (5 * 4)) / math.log(18 / 4), abs=1e-3)


def test_what_the_segmenter_joins_needs_no_other_evidence(discover):
    strict = "raw.txt --oov none --min-entropy 30 --scores"
    assert "饕餮" not in discover(strict)
    assert discover(f"{strict} --pattern 饕.")["饕餮"][4] == "30"


def test_a_model_can_be_the_segmenter(discover):
    Path("pmi.fsl").write_bytes(samples.train("pmi", Path("raw.txt").read_text(encoding="utf-8").split()))
    assert "饕餮" in fastseg.load_model("pmi.fsl").cut("老师饕餮")
    assert int(discover("raw.txt --model pmi.fsl --scores")["饕餮"][4]) > 15


def test_a_long_run_of_one_character(discover):
    Path("run.txt").write_text("哈" * 200_000, encoding="utf-8")
    assert discover("run.txt --oov none --max-length 32") == {}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("empty.txt", "no text to find words in"),
        ("missing.txt", "missing.txt"),
        ("raw.txt --max-length 33", "from 2 to 32"),
        ("raw.txt --min-count 1", "from 2 to"),
        ("raw.txt -o raw.txt", "would replace this input"),
    ],
)
def test_bad_input(discover, arguments, message):
    Path("empty.txt").write_text("123, abc\n")
    assert message in discover(arguments if " -o " in arguments else f"-o lost.txt {arguments}", status=1)
    assert not Path("lost.txt").exists()


def test_the_output_is_compressed_as_its_name_asks(discover):
    discover("raw.txt --top 1 --rank frequency -o found.gz")
    assert gzip.decompress(Path("found.gz").read_bytes()).decode() == "魑魅魍魉 60\n"

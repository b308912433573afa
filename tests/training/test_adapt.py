from pathlib import Path
from random import Random

import pytest

import fastseg
from fastseg import InputError, Segmenter
from fastseg.inner import Inner
from fastseg.training.lexicons import layers
from tests.fuzz import texts
from tests.helpers import commands

FIXTURES = Path(__file__).parents[1] / "fixtures" / "format-1"
CORRECTIONS = [["我们", "去", "图书", "馆", "看书"], ["这家", "店", "的", "柠檬气泡水", "很", "好喝"]]
OTHER = "今天的天气很好，学生们在操场上跑步。"


@pytest.fixture(scope="module")
def corrected(tmp_path_factory):
    path = tmp_path_factory.mktemp("adapt") / "corrected.fsl"
    assert fastseg.adapt(CORRECTIONS, path) == (None, None, [])
    return path


def test_corrections_take_carry_over_and_change_nothing_else(corrected):
    segmenter = Segmenter(corrected)
    for words in CORRECTIONS:
        assert fastseg.cut("".join(words)) != words
        assert segmenter.cut("".join(words)) == words == segmenter.nbest("".join(words), 2)[0][0]
    assert segmenter.cut("图书馆关门了")[:2] == ["图书", "馆"]
    assert segmenter.cut(OTHER) == fastseg.cut(OTHER)
    assert "人工智能" in Segmenter(corrected, granularity="coarse").cut("研究人工智能")
    assert "图书馆" in Segmenter(corrected, user_words=["图书馆"]).cut("我们去图书馆看书")


def test_a_lexicon_can_be_adapted_again(corrected, tmp_path):
    fastseg.adapt(
        [["我们", "去", "图书馆", "看书"], ["他", "在", "操", "场", "上"]], tmp_path / "again.fsl", corrected
    )
    cut = Segmenter(tmp_path / "again.fsl").cut
    assert "图书馆" in cut("我们去图书馆看书") and "操" in cut("他在操场上")
    assert cut("".join(CORRECTIONS[1])) == CORRECTIONS[1]


def test_a_common_word_is_corrected_only_in_its_context(tmp_path):
    assert not fastseg.adapt([["请", "我", "们", "吃饭"]], tmp_path / "x.fsl").misses
    assert Segmenter(tmp_path / "x.fsl").cut("我们走了")[0] == "我们"


def test_a_sample_teaches_its_standard(tmp_path):
    """This standard joins a number to its unit, which must carry over to numbers that were not shown."""
    random = Random(1)
    goods = {"本": "书", "个": "苹果", "辆": "汽车", "张": "照片", "杯": "咖啡"}
    sentences = [
        [
            random.choice(["我们", "老师", "他"]),
            random.choice(["需要", "看见", "喜欢"]),
            f"{number}{unit}",
            goods[unit],
            "。",
        ]
        for number in range(500)
        for unit in [random.choice(list(goods))]
    ]
    before, after, misses = fastseg.adapt(sentences, tmp_path / "x.fsl")
    assert before < 0.8 and after == 1 and not misses
    segmenter = Segmenter(tmp_path / "x.fsl")
    assert segmenter.cut("同学买了7654本词典")[-2:] == ["7654本", "词典"]
    lines = ["".join(words) for words in sentences[:50]] + ["3", "本", OTHER]
    assert Inner(segmenter).cut_utf8("\n".join([*lines, ""]).encode()).decode() == commands.spaced(
        segmenter, lines
    )


@pytest.mark.parametrize("name", ["lexicon-hybrid.fsl", "lexicon-trigram.fsl"])
def test_a_lexicon_of_the_first_release_can_be_adapted(name, tmp_path):
    words, other = ["他们在", "图书", "馆", "研究", "生命"], "明天我们去上海"
    assert not fastseg.adapt([words], tmp_path / "x.fsl", FIXTURES / name).misses
    segmenter = Segmenter(tmp_path / "x.fsl")
    assert segmenter.cut("".join(words)) == words == segmenter.nbest("".join(words), 3)[0][0]
    assert Inner(segmenter).cut_utf8(f"{''.join(words)}\n".encode()).decode().split() == words
    assert segmenter.cut(other) == Segmenter(FIXTURES / name).cut(other)


def test_the_command_names_the_corrections_that_did_not_take(tmp_path):
    first = commands.save(tmp_path / "a.txt", "我们/r 去/v 图书/n 馆/n\n".encode("gbk"))
    second = commands.save(tmp_path / "b.txt", "今天 很 热\n涨 了 3 . 5 倍\n")
    result = commands.run("adapt", first, second, "-o", tmp_path / "x.fsl")
    assert result.status == 0 and "1 correction did not take" in result.err
    assert "b.txt: sentence 2: wanted 3 . 5, but it gives 3.5" in result.err
    assert commands.output("cut", "我们去图书馆", "--lexicon", tmp_path / "x.fsl") == "我们 去 图书 馆\n"


def test_bad_input_writes_nothing(tmp_path):
    raw = commands.save(tmp_path / "raw.txt", OTHER + "\n")
    assert "not segmented" in commands.error("adapt", raw, "-o", tmp_path / "x.fsl")
    assert "would replace this input" in commands.error("adapt", raw, "-o", raw)
    with pytest.raises(TypeError, match="sentence 1 must be a list of words"):
        fastseg.adapt(["我们 学习"], tmp_path / "x.fsl")
    with pytest.raises(InputError, match="no words"):
        fastseg.adapt([[], [" "]], tmp_path / "x.fsl")
    assert not (tmp_path / "x.fsl").exists()


def test_a_correction_changes_no_other_word(tmp_path):
    """Nor does it on top of a standard, whose layer it leaves as it is."""
    words = sorted(fastseg.Lexicon.open())
    text = "，".join(Random(1).sample(words, 60_000)) + "".join(Random(2).sample(words, 20_000))
    corrections = [*CORRECTIONS, ["快", "走", "吧"], ["快走", "啊"], ["超", "级市", "场"]]
    fastseg.adapt([["买", "3本", "书"]] * 5, tmp_path / "standard.fsl", corrections=False)
    for start in None, tmp_path / "standard.fsl":
        assert not fastseg.adapt(corrections, tmp_path / "x.fsl", start).misses
        before, after = (
            set(Segmenter(path).boundaries(text).tolist()) for path in (start, tmp_path / "x.fsl")
        )
        folded = Segmenter().lexicon._tables.fold(text)
        shown = " ".join(map("".join, corrections))
        assert all(folded[gap - 1 : gap + 1] in shown for gap in before ^ after)


def test_a_correction_tells_apart_characters_that_the_lexicon_lacks(tmp_path):
    assert not fastseg.adapt(
        [["看", "\U00030000", "\U00030001", "吧"], ["\U00030002\U00030003"]], tmp_path / "x.fsl"
    ).misses
    for text in "看\U00030004\U00030005吧", "\U00030004\U00030005":
        assert Segmenter(tmp_path / "x.fsl").cut(text) == fastseg.cut(text)


def test_a_lexicon_that_format_2_adapted_keeps_its_corrections_beside_new_ones(tmp_path):
    old, text = (
        FIXTURES.with_name("format-2") / "lexicon-adapted.fsl",
        "。".join(texts.SENTENCES).replace(" ", ""),
    )
    assert not fastseg.adapt([["甲", "乙丙", "丁"]], tmp_path / "x.fsl", old).misses
    assert Segmenter(tmp_path / "x.fsl").cut(text) == Segmenter(old).cut(text)


def test_a_corpus_of_many_batches_gives_the_same_lexicon(tmp_path, monkeypatch):
    sentences = [sentence.split() for sentence in texts.SENTENCES]
    for name, size in ("whole", 10**6), ("parted", 7):
        monkeypatch.setattr(layers, "_BATCH_WORDS", size)
        fastseg.adapt(sentences, tmp_path / name, FIXTURES / "lexicon-hybrid.fsl", corrections=False)
    assert (tmp_path / "whole").read_bytes() == (tmp_path / "parted").read_bytes()

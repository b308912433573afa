"""The three sizes of the shipped lexicon."""

import itertools
import pickle
from pathlib import Path
from random import Random

import pytest

from fastseg import Segmenter, SettingError
from fastseg.explain import explain
from fastseg.inner import Inner
from tests.helpers import commands

ROOT = Path(__file__).parents[3]
SIZES = ("fine", "standard", "coarse")
LINES = (ROOT / "benchmarks" / "sample.txt").read_text(encoding="utf-8").splitlines()
TEXT = "图书馆用人工智能和机器学习整理了3.5万本书"


def ends_of(tokens):
    return set(itertools.accumulate(map(len, tokens)))


def test_each_size_gives_its_words():
    fine, standard, coarse = (Segmenter(granularity=size).cut(TEXT) for size in SIZES)
    assert fine[:2] == ["图书", "馆"] and standard[0] == coarse[0] == "图书馆"
    assert {"人工智能", "机器学习"} <= set(coarse) and "机器学习" not in standard
    assert "3.5万" in fine and "3.5万" in coarse


@pytest.mark.parametrize("name", ["杭州云栖智联科技有限公司", "青岚屿镇"])
def test_coarse_joins_names_that_no_list_has(name):
    assert name in Segmenter(granularity="coarse").cut(f"他在{name}工作")


def test_coarse_glues_no_phrases():
    text = "我们的老师在家里喝了一杯茶，他很喜欢越南公司"
    assert Segmenter(granularity="coarse").cut(text) == Segmenter().cut(text)


@pytest.mark.parametrize("oov", [True, False, "all"])
def test_the_sizes_nest_and_honour_the_users_words(oov):
    random, segmenters = Random(1), [Segmenter(granularity=size, oov=oov) for size in SIZES]
    pieces = [word for line in [*LINES, TEXT] for word in segmenters[2].cut(line)] + [" ", "a@b.com", "12:30"]
    for segmenter in segmenters:
        segmenter.add_word("整理了")
        segmenter.add_word("图书馆用", force=False)
        for word in ("机器学习", "图书", "我们"):
            segmenter.remove_word(word)
    texts = ["".join(random.choices(pieces, k=random.randint(1, 30))) for _ in range(150)] + [
        TEXT,
        TEXT * 400,
    ]
    for text in texts:
        fine, standard, coarse = cuts = [segmenter.cut(text) for segmenter in segmenters]
        assert ends_of(coarse) <= ends_of(standard) <= ends_of(fine)
        for segmenter, tokens in zip(segmenters, cuts, strict=True):
            assert tokens.count("整理了") == text.count("整理了")
            assert not {"机器学习", "图书", "我们"} & set(tokens)
            assert (
                tokens == [token.text for token in segmenter.tokenize(text)] == segmenter.nbest(text, 1)[0][0]
            )
    for segmenter in segmenters:
        lines = Inner(segmenter).cut_utf8("".join(text + "\n" for text in texts).encode()).decode()
        assert lines == commands.spaced(segmenter, texts)


@pytest.mark.parametrize("size", ["fine", "coarse"])
def test_every_call_follows_the_size(size):
    segmenter = Segmenter(granularity=size)
    tokens = segmenter.cut(TEXT)
    assert tokens != Segmenter().cut(TEXT)
    assert [word for word, _ in segmenter.tag(TEXT)] == tokens
    assert pickle.loads(pickle.dumps(segmenter)).cut(TEXT) == tokens
    found = explain(TEXT, segmenter)
    assert [word.text for word in found.best.words] == tokens
    assert {gap.position for gap in found.gaps if gap.score > 0} == ends_of(tokens[:-1])
    assert any(source == "size" for gap in found.gaps for source, _, _ in gap.parts)
    assert commands.output("cut", TEXT, "--granularity", size).split() == tokens


def test_what_has_one_size_says_so(make_lexicon):
    model = ROOT / "tests/fixtures/format-1/model-maxent.fsl"
    for settings in ({"lexicon": make_lexicon(["甲乙"])}, {"model": model}, {"method": "viterbi"}):
        with pytest.raises(SettingError, match="has one size of words"):
            Segmenter(**settings, granularity="fine")
    with pytest.raises(SettingError, match="choose fine, standard or coarse"):
        Segmenter(granularity="large")


@pytest.mark.parametrize("removed", ["馆", "图书", "图书馆", "机器学习"])
def test_search_mode_is_the_same_at_every_size_with_a_word_removed(removed):
    segmenters = [Segmenter(granularity=size) for size in SIZES]
    for segmenter in segmenters:
        segmenter.remove_word(removed)
    fine, standard, coarse = (segmenter.cut_for_search(TEXT) for segmenter in segmenters)
    assert fine == standard == coarse


def test_the_fine_size_leaves_no_fragment_of_a_region():
    assert Segmenter(granularity="fine").cut("亚太地区的经济")[:2] == ["亚太", "地区"]

import pytest

import fastseg
from fastseg import Segmenter
from fastseg.analysis.keywords import METHODS

# What comes before, the negated expression, and the word that must not stand alone.
NEGATED = [
    ("房间", "不干净", "干净"),
    ("", "不推荐", "推荐"),
    ("鱼", "不太新鲜", "新鲜"),
    ("一点都", "不好吃", "好吃"),
    ("", "不是很舒服", "舒服"),
    ("", "不怎么方便", "方便"),
    ("", "不够宽敞", "宽敞"),
    ("", "没有那么安静", "安静"),
    ("", "没有以前干净", "干净"),
    ("", "没有想象中那么宽敞", "宽敞"),
    ("", "没打扫", "打扫"),
    ("", "未处理", "处理"),
    ("", "别相信", "相信"),
    ("", "不能上网", "上网"),
    ("", "不值得推荐", "推荐"),
    ("", "谈不上豪华", "豪华"),
    ("", "没有窗户", "窗户"),
    ("", "沒有熱水", "熱水"),
    ("", "不是不漂亮", "漂亮"),
    ("我", "接受不了", "接受"),
]


def keywords(text, method="phrases", **settings):
    return {word for word, _ in Segmenter(**settings).keywords(text, None, method=method)}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("before", "negated", "word"), NEGATED)
def test_a_keyword_keeps_its_negation(before, negated, word, method):
    for settings in {}, {"stop_words": fastseg.STOP_WORDS | {"不", "没有"}, "keep_punctuation": False}:
        found = keywords(f"{before}{negated}。", method, **settings)
        assert any(each.endswith(negated) for each in found) and word not in found


@pytest.mark.parametrize(("before", "negated", "word"), NEGATED)
def test_a_count_keeps_a_negation_that_it_would_drop(before, negated, word):
    text = f"{before}{negated}。"
    negators = [
        token for token in Segmenter().cut(text) if set(token) & set("不没沒未别") and word not in token
    ]
    counts = Segmenter(stop_words=negators).count(text)
    assert any(each.endswith(negated) for each in counts) and word not in counts


def test_each_filter_of_a_count():
    text, stopped = "我不喜欢，他很喜欢。", Segmenter(stop_words=fastseg.STOP_WORDS, keep_punctuation=False)
    assert stopped.count(text, min_length=2) == Segmenter().count(text, tags="v") == {"不喜欢": 1, "喜欢": 1}
    assert stopped.count(text) == {"不": 1, "喜欢": 2}  # nothing drops it
    assert Segmenter().count("不喜欢电池", tags="n") == {"电池": 1}  # nothing keeps its word
    assert Segmenter().count("不值得买", min_length=2) == {"不值得": 1}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "text",
    ["不仅干净", "不得不干净", "不错干净", "不但干净", "不，干净", "不\n干净", "干净不干净", "有没有干净"],
)
def test_what_negates_nothing(text, method):
    assert "干净" in keywords(text, method) and Segmenter().count(text, min_length=2)["干净"]


def test_degrees_are_one_keyword_in_its_commonest_spelling():
    assert keywords("不干净，不太干净，不太干净，并不是很干净") == {"不太干净"}
    assert keywords("不上网，不能上网，没上网") == {"不上网", "不能上网", "没上网"}


@pytest.mark.parametrize("negated", ["不喜欢", "不太喜欢"])
def test_a_negation_is_whole_across_the_pieces_of_a_long_text(negated):
    for start in "", "我", "我们", "我们都":
        assert Segmenter().count(start + negated * 9000, tags="v") == {negated: 9000}
        assert keywords(start + negated * 9000) == {negated}


def test_a_negation_never_reaches_the_next_text():
    assert Segmenter().count(["不", "喜欢", "😀不", "喜欢"], min_length=2) == {"喜欢": 2}

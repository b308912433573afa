"""Each step after the sums, on a model whose scores are set by hand."""

from random import Random

import pytest

import fastseg
from fastseg import Segmenter
from tests.helpers.gap_samples import RandomModel


def model_that_scores(cut, pairs=()):
    """Every gap scores `cut`, and those inside the given pairs the given amounts more."""
    model = RandomModel(Random(1))
    model.rows[:], model.shapes[:] = 0, cut
    model.characters = {character: 0 * weights for character, weights in model.characters.items()}
    model.pairs = {pair: [0, 0, amount, 0, 0] for pair, amount in {"己己": 0, **dict(pairs)}.items()}
    return model.lexicon()


def cut_with(lexicon, text, **frequencies):
    segmenter = Segmenter(lexicon)
    for word, frequency in frequencies.items():
        segmenter.add_word(word, frequency, force=False)
    return " ".join(segmenter.cut(text))


def test_a_weighted_word_wins_if_its_bonus_pays_for_the_gaps_it_turns():
    assert cut_with(model_that_scores(60), "甲乙丙丁", 乙丙=None) == "甲 乙丙 丁"
    assert cut_with(model_that_scores(90), "甲乙丙丁", 乙丙=None) == "甲 乙 丙 丁"
    assert cut_with(model_that_scores(90), "甲乙丙丁", 乙丙=10**6) == "甲 乙丙 丁"
    assert cut_with(model_that_scores(30, {"甲乙": -60}), "甲乙丙丁", 乙丙=None) == "甲乙 丙 丁"
    assert cut_with(model_that_scores(30, {"甲乙": -32}), "甲乙丙丁", 乙丙=None) == "甲 乙丙 丁"


def test_of_weighted_words_that_overlap_those_that_gain_most_together_win():
    lexicon = model_that_scores(30)
    assert cut_with(lexicon, "甲乙丙丁", 甲乙=None, 乙丙=1000, 丙丁=None) == "甲乙 丙丁"
    assert cut_with(lexicon, "甲乙丙丁", 甲乙=None, 乙丙=1000) == "甲 乙丙 丁"
    assert cut_with(lexicon, "甲乙丙丁", 甲乙=None, 丙丁=None, 甲乙丙丁=None) == "甲乙丙丁"


def test_a_removed_word_is_cut_at_its_likeliest_gap():
    segmenter = Segmenter(model_that_scores(-50, {"乙丙": 20, "丙丁": 10}))
    segmenter.remove_word("甲乙丙丁")
    assert segmenter.cut("甲乙丙丁") == ["甲乙", "丙丁"]
    segmenter.remove_word("丙丁")
    assert segmenter.cut("甲乙丙丁") == ["甲乙", "丙", "丁"]


def test_a_recurring_string_gets_a_bonus():
    lexicon, text = model_that_scores(10), "庚辛，庚辛"
    assert Segmenter(lexicon).cut(text) == list(text)
    assert Segmenter(lexicon, oov=["default", "recurring"]).cut(text) == ["庚辛", "，", "庚辛"]


@pytest.mark.parametrize(
    "tokens",
    ["买 了 T恤", "补充 维生素C", "A股 上涨", "VISA 股份", "第30 页", "花 了 350万 元", "去 4S店 修理"],
)
def test_only_words_and_numbers_cross_the_border_of_a_factoid(tokens):
    assert fastseg.cut(tokens.replace(" ", "")) == tokens.split()


def test_a_name_keeps_its_initial():
    assert fastseg.cut("他见过詹姆斯·K·波尔克")[-1] == "詹姆斯·K·波尔克"
    assert Segmenter(user_words=["波尔克"]).cut("詹姆斯·K·波尔克")[-1] == "波尔克"


@pytest.mark.parametrize("mark", ["，", ""])
def test_no_word_is_cut_where_one_piece_of_a_long_text_meets_the_next(mark):
    words = ["我们", "在", "图书馆", "学习", *mark] * 10_000
    for skipped in range(4):
        assert fastseg.cut("".join(words[skipped:])) == words[skipped:]


def test_no_word_of_the_user_or_of_the_lexicon_enters_a_factoid():
    segmenter = Segmenter(model_that_scores(50), user_words=["ab"])
    assert segmenter.cut("甲abc乙ab丙") == ["甲", "abc", "乙", "ab", "丙"]
    assert [edge.text for edge in segmenter.lattice("甲abc")] == ["甲", "abc"]


@pytest.mark.parametrize("character", "呵呜啦啊哈龘")
def test_a_run_of_one_character_is_no_long_token(character):
    assert max(map(len, fastseg.cut(character * 100))) <= 4

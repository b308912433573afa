import multiprocessing
import pickle

import pytest

pytest.importorskip("spacy")

import spacy

import fastseg_spacy

NUMBERS = (
    "350万 4.6% ５０％ 1,500萬 2.1億 五分之一 百分之十四点一 三点五 两百 二〇二四 第三 1/4 -3 十一 999.0 7"
)
OTHERS = "万一 十分 一点 一些 第 % 万岁 3D 三点十五 10:30 2024年 大陆 ,"


def test_which_words_are_like_numbers():
    vocab = fastseg_spacy.blank().vocab
    assert [word for word in f"{NUMBERS} {OTHERS}".split() if vocab[word].like_num] == NUMBERS.split()


def test_words_already_seen_change_and_other_pipelines_do_not():
    nlp = spacy.blank("en")
    assert not nlp.vocab["350万"].like_num
    fastseg_spacy.set_tokenizer(nlp)
    assert nlp.vocab["350万"].like_num and nlp.vocab["eleven"].like_num
    assert not spacy.blank("zh").vocab["350万"].like_num


def numbers_in(nlp):
    return [token.text for token in nlp("我们有350万，占4.6%。") if token.like_num]


def test_after_loading_and_in_a_worker(tmp_path):
    nlp = fastseg_spacy.blank()
    nlp.to_disk(tmp_path)
    assert (
        numbers_in(spacy.load(tmp_path)) == numbers_in(pickle.loads(pickle.dumps(nlp))) == ["350万", "4.6%"]
    )
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(numbers_in, [nlp]) == ["350万", "4.6%"]

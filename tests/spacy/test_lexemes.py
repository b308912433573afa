import pickle
import random

import pytest

pytest.importorskip("spacy")

import spacy
from spacy.attrs import IS_ALPHA, IS_STOP, LIKE_NUM
from spacy.lang.zh.lex_attrs import like_num

import fastseg_spacy


def test_the_quick_attributes_are_spacys_own():
    usual, generator = spacy.blank("zh").vocab.lex_attr_getters, random.Random(1)
    getters = pickle.loads(pickle.dumps(fastseg_spacy.blank().vocab)).lex_attr_getters
    characters = list(map(chr, range(0x4DFE, 0xA002)))
    words = generator.sample(characters, 1000) + [
        "".join(generator.choices("中一A.3𠮷", k=3)) for _ in range(300)
    ]
    words += ["".join(generator.choices(characters, k=length)) for length in range(1, 120)]
    for attribute in usual.keys() - {IS_STOP, LIKE_NUM}:
        assert list(map(getters[attribute], words)) == list(map(usual[attribute], words))
    numbers = [word for first in characters for word in (first, first + "十") if like_num(word)]
    assert len(numbers) > 40 and all(map(getters[LIKE_NUM], numbers))


def test_stop_words_are_alike_in_both_scripts():
    nlp = spacy.blank("zh")
    assert not nlp.vocab["我們"].is_stop
    nlp.vocab["的"].is_stop = False
    fastseg_spacy.set_tokenizer(nlp)
    words = ["我们", "我們", "這個", "圖書館", "的"]
    assert [word for word in words if nlp.vocab[word].is_stop] == words[:3]


def test_a_getter_of_the_users_own_stays():
    nlp = spacy.blank("zh")
    nlp.vocab.add_flag(lambda word: word == "甲", IS_ALPHA)
    assert [token.is_alpha for token in fastseg_spacy.set_tokenizer(nlp)("甲，乙")] == [True, False, False]

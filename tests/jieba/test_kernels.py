import copy
import gc
import pickle
import random
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from fastseg.jieba import Tokenizer, posseg
from tests.jieba import reference

PIECES = [
    *[
        "我们",
        "中华人民共和国",
        "北京大学",
        "研究生",
        "生命",
        "的",
        "了",
        "得",
        "是",
        "我",
        "书",
        "三十五",
        "万",
        "年",
        "月",
        "第",
        "百分之",
        "两",
        "个",
        "电池",
        "點",
        "過",
    ],
    *[
        "ab",
        "AB",
        "2024",
        "3.5",
        "c++",
        "https://a.cn/x",
        "𠮷",
        "😀",
        "é",
        "�",
        "\x00",
        "，",
        "。",
        "《",
        "》",
        "、",
    ],
    *(" ", "  ", "\r\n", "\n", "\t", "\u3000", "\x1c", "\u2028"),
]


def random_text(generator, pieces):
    return "".join(generator.choices(PIECES, k=pieces))


def add_words_of(text, tokenizer, generator):
    for _ in range(6):
        start = generator.randrange(len(text))
        word = text[start : start + generator.randint(1, 10)]
        if not set(word) & set("\r\n"):
            frequency = generator.choice([None, None, 0, 1, 100, 10**6])
            tokenizer.add_word(word, frequency, generator.choice([None, "nz", "a long tag"]))


def check(tokenizer, text):
    for hmm in (True, False):
        words, spans = reference.cut(tokenizer, text, hmm), list(reference.search(tokenizer, text, hmm))
        assert tokenizer.lcut(text, HMM=hmm) == words
        assert [span[1:] for span in tokenizer.tokenize(text, HMM=hmm)] == list(reference.borders(words))
        assert list(tokenizer.tokenize(text, "search", hmm)) == spans
        assert tokenizer.lcut_for_search(text, hmm) == [word for word, _, _ in spans]
        pairs = posseg.POSTokenizer(tokenizer).lcut(text, hmm)
        assert list(map(tuple, pairs)) == reference.tagged(tokenizer, text, hmm)
    assert tokenizer.lcut(text, cut_all=True) == reference.cut_all(tokenizer, text)
    graph, route = tokenizer.get_DAG(text), {}
    tokenizer.calc(text, graph, route)
    assert (graph, route) == (reference.graph(tokenizer, text), reference.route(tokenizer, text))


@pytest.mark.parametrize("seed", range(4))
def test_every_mode_agrees_with_the_reference_as_words_are_added(seed):
    generator, tokenizer = random.Random(seed), Tokenizer()
    check(tokenizer, "")
    for _ in range(60):  # enough words to outgrow the filter
        text = random_text(generator, generator.randint(1, 40))
        check(tokenizer, text)
        add_words_of(text, tokenizer, generator)
        check(tokenizer, text)
    check(pickle.loads(pickle.dumps(tokenizer)), text)


def test_words_added_before_the_first_cut_without_guesses_count_there():
    early, late, text = Tokenizer(), Tokenizer(), "我们在北京的图书馆"
    before = early.lcut(text, HMM=False)
    for tokenizer in (early, late):
        tokenizer.add_word("们在北", 10**6)
        tokenizer.del_word("图书馆")
    assert late.lcut(text, HMM=False) == early.lcut(text, HMM=False) != before


def test_a_text_of_many_pieces():
    generator, tokenizer = random.Random(0), Tokenizer()
    text = random_text(generator, 5000)
    add_words_of(text, tokenizer, generator)
    check(tokenizer, text)


def test_a_text_too_long_for_one_piece_with_no_end_of_a_clause():
    tokenizer = Tokenizer()
    text = "".join(random.Random(0).choices(["我们", "北京大学", "的", "abcdefg", "研究生"], k=25000))
    assert tokenizer.lcut(text, cut_all=True) == reference.cut_all(tokenizer, text)
    assert list(tokenizer.tokenize(text, "search")) == list(reference.search(tokenizer, text))


def test_a_phrase_is_joined_around_an_added_word_that_stands_alone():
    tokenizer = Tokenizer()
    tokenizer.load_userdict(["红楼梦", "《红楼梦》"])
    assert tokenizer.lcut("读《红楼梦》") == ["读", "《红楼梦》"]


def test_a_change_of_frequency_is_judged_afresh():
    tokenizer = Tokenizer()
    for frequency, is_joined in ((10**7, True), (1, False), (None, True), (0, False)):
        tokenizer.add_word("我的", frequency)
        assert ("我的" in tokenizer.lcut("这是我的书")) == is_joined


def test_a_pair_from_the_kernel_is_an_ordinary_object():
    (pair,) = posseg.lcut("我们")
    assert type(pair) is posseg.pair and vars(pair) == {"word": "我们", "flag": "r"}


def test_threads_share_a_tokenizer():
    generator, tokenizer = random.Random(0), Tokenizer()
    tokenizer.add_word("我的书")
    texts = [random_text(generator, 400) for _ in range(100)]
    for call in (tokenizer.lcut_for_search, posseg.POSTokenizer(tokenizer).lcut):
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(call, texts)) == list(map(call, texts))


def test_a_pair_takes_attributes_and_is_freed_from_a_cycle():
    (pair,) = posseg.lcut("我们")
    pair.flag, pair.count = "n", 2
    for other in (copy.copy(pair), *(pickle.loads(pickle.dumps(pair, protocol)) for protocol in range(6))):
        assert type(other) is posseg.pair and vars(other) == {"word": "我们", "flag": "n", "count": 2}
    pair.word, weak = pair, weakref.ref(pair)
    del pair
    gc.collect()
    assert weak() is None


def test_a_pair_may_be_subclassed_or_lose_a_half():
    class Placed(posseg.pair):
        def __init__(self, word, flag, place):
            super().__init__(word, flag)
            self.place = place

    placed = Placed("我", "r", 3)
    assert (*placed, placed.place) == ("我", "r", 3) and placed == posseg.pair("我", "r")
    del placed.flag
    with pytest.raises(AttributeError):
        tuple(placed)

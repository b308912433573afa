"""Search mode: the kernel against tests/helpers/search_mode.py, and what docs/search.md promises."""

import itertools
import random

import pytest

from fastseg import Lexicon, Segmenter
from fastseg.core import METHODS
from fastseg.rules import Rules
from tests.helpers import search_mode as reference

WORDS = [
    "北京",
    "大学",
    "研究",
    "生命",
    "研究生",
    "南京市",
    "长江",
    "大桥",
    "中华人民共和国",
    "国家知识产权局",
    "人工智能",
    "机器学习",
    "算法",
    "和",
    "服务",
    "的",
    "了",
    "很",
    "高",
    "普勒腾贝格",
    "王小明",
    "图书馆",
    "胃",
    "胀",
    "，",
    "。",
    "自然语言处理",
    "技术",
    "发展",
    "中",
    "国家",
    "社会主义",
    "市场经济",
]
MIXED = [
    *WORDS,
    *[
        "USB-C",
        "350万元",
        "2024年3月5日",
        "a.b@x.com",
        "https://x.com/a%20b",
        "😀",
        "é",
        "２０２４年",
        "十二",
        "点",
        "⼈",
    ],
    " ",
    "\n",
]
has_sizes = Lexicon.open()._tables.has_sizes
needs_sizes = pytest.mark.skipif(not has_sizes, reason="the shipped lexicon has one size")


def texts(parts, count, longest):
    generator = random.Random(5)
    return ["".join(generator.choices(parts, k=generator.randint(1, longest))) for _ in range(count)]


def spans(segmenter, text):
    return [token[1:3] for token in segmenter.tokenize_for_search(text)]


@needs_sizes
def test_the_words_are_those_of_the_rules_at_every_size():
    sizes = [Segmenter(granularity=size) for size in ("fine", "standard", "coarse")]
    terms = 0
    for text in texts(WORDS, 300, 8):
        found, expected = spans(sizes[1], text), reference.word_spans(sizes, text, has_scores=True)
        assert set(found) >= expected, text
        assert spans(sizes[0], text) == spans(sizes[2], text) == found
        standard = reference.cuts(sizes[1], text)
        for start, end in set(found) - expected:  # a listed term, which only the kernel can look up
            assert {start, end} <= standard
            assert sizes[2].cut(text[start:end]) != sizes[1].cut(text[start:end]), text
            terms += 1
    assert terms


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_method_without_gap_scores_follows_the_other_rules(method):
    segmenter = Segmenter(method=method)
    for text in texts(WORDS, 100, 8):
        assert spans(segmenter, text) == sorted(reference.word_spans([segmenter] * 3, text, has_scores=False))


def test_latin_words_open_as_the_rules_say():
    segmenter, checked = Segmenter(method="fmm"), 0
    for word in texts(["qz", "Qx", "QZX", "q", "7", "48", "-", "_", ".", "'s", "+"], 3000, 6):
        if [token.kind for token in segmenter.tokenize(word)] == ["latin"]:
            assert spans(segmenter, word) == sorted(reference.latin_spans(word)), word
            checked += 1
    assert checked > 500


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("USB-C", "USB C"),
        ("ＧＰＴ４", "ＧＰＴ ４"),
        ("GPT-4o-mini", "GPT GPT-4 GPT-4o 4o mini"),
        ("get_user_name", "get user name"),
        ("thinkbook14", "thinkbook 14"),
        ("XMLHttpRequest", "XML Http Request"),
        ("500ml", "500 ml"),
        ("7.8mmol/L", "7.8 mmol L"),
        ("31.6%", "31.6"),
        ("350万元", "350 350万 万元 元"),
        ("100公里", "100 公里"),
        ("2024年3月5日", "2024 2024年 2024年3月 3月 3月5日 5日"),
        ("2024-03-05T12:30:45Z", "2024 2024-03 2024-03-05 12"),
        ("john.doe@mail.example.com", "john.doe john doe mail.example.com example.com example"),
        ("https://www.example.com:80/docs?page=2", "www.example.com example.com example docs page"),
    ],
)
@pytest.mark.parametrize("method", ["hybrid", "viterbi", "fmm"])
def test_what_people_search_by_parts(text, parts, method):
    assert {text, *parts.split()} <= set(Segmenter(method=method).cut_for_search(f"买了{text}的"))


@pytest.mark.parametrize("text", ["C++", "3.14", "192.168.0.1", "a3f9c2b7d1e5f8", "don't"])
def test_what_has_no_parts(text):
    assert Segmenter().cut_for_search(text) == [text]


@pytest.mark.parametrize(
    "settings", [{}, {"method": "viterbi"}, {"oov": "all,organizations"}, {"oov": False}]
)
def test_order_and_offsets(settings):
    segmenter = Segmenter(user_words=["大学 研究", "的USB-C"], patterns=["很.{,9}高"], **settings)
    for text in [*texts(MIXED, 200, 12), *texts(MIXED, 2, 9000), "图书馆的" * 17_000]:
        tokens = segmenter.tokenize_for_search(text)
        assert all(one[1:3] < other[1:3] for one, other in itertools.pairwise(tokens))
        assert all(token.text == text[token.start : token.end] != "" for token in tokens)
        assert set(tokens) >= set(segmenter.tokenize(text))


def test_a_forced_word_is_opened_but_never_crossed():
    segmenter = Segmenter(user_words=["北京大学GPT-4o研究"])
    segmenter.add_word("学GPT-4o", force=False)
    found = {token.text: token.kind for token in segmenter.tokenize_for_search("北京大学GPT-4o研究生")}
    assert {"北京", "大学", "GPT", "GPT-4o", "研究", "生"} <= set(found)
    assert found["学GPT-4o"] == found["北京大学GPT-4o研究"] == "user"
    assert "研究生" not in found


def test_removed_and_stop_words_never_appear():
    text, generator = "".join(MIXED), random.Random(1)
    usual = set(Segmenter().cut_for_search(text))
    factoids = {token.text for token in Segmenter(method="fmm").tokenize(text) if token.text.isascii()}
    for word in generator.sample(sorted(word for word in usual - factoids if len(word.strip()) > 1), 40):
        removing = Segmenter()
        removing.remove_word(word)
        assert word not in removing.cut_for_search(text) or word in removing.cut(text)
        assert word not in Segmenter(stop_words=[word]).cut_for_search(text)
    assert Segmenter(stop_words=["图书馆"], keep_punctuation=False).cut_for_search("图书馆，好") == ["好"]


@pytest.mark.parametrize("unit", ["一", "1年", "a-", "a.", "aB", "一二三元", "人工智能"])
def test_time_and_tokens_stay_linear(unit):
    """Quadratic time would take minutes."""
    assert len(Segmenter().cut_for_search(unit * 200_000)) < 12 * len(unit) * 200_000


def test_eight_digits_that_are_a_date_give_the_year():
    segmenter = Segmenter()
    for text in "20230915部门周会纪要", "IMG_20230915.jpg":
        assert "2023" in segmenter.cut_for_search(text)
    assert segmenter.cut_for_search("20231915") == ["20231915"]


@pytest.mark.parametrize("rules", [None, "forbid 语言处"])
def test_it_is_alike_at_every_size_with_a_removed_word_or_rules(rules):
    found = []
    for size in "fine", "standard", "coarse":
        segmenter = Segmenter(granularity=size, rules=rules and Rules.parse(rules))
        segmenter.remove_word("馆")
        found.append(segmenter.cut_for_search("在图书馆研究机器学习和自然语言处理"))
    assert found[0] == found[1] == found[2]
    assert "机器学习" in found[0]

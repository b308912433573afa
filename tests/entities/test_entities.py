"""Segmenter.entities, with the shipped model."""

import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from fastseg import Segmenter, Token

NEWS = "王小明在杭州访问了浙江大学。"
NAMES = [("王小明", "person"), ("杭州", "place"), ("浙江大学", "organization")]


def named(text, segmenter=None):
    return [(name.text, name.kind) for name in (segmenter or Segmenter()).entities(text)]


def test_names_are_tokens_with_offsets():
    assert Segmenter().entities("😀" + NEWS)[0] == Token("王小明", 1, 4, "person")
    assert named(NEWS) == NAMES
    assert named("") == named(" \n") == named("今天天气不错。") == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("中美两国元首举行会谈", [("中", "place"), ("美", "place")]),
        ("他在北京市第二中级人民法院工作", [("北京市第二中级人民法院", "organization")]),
        ("陳建國到臺南參觀", [("陳建國", "person"), ("臺南", "place")]),
        ("阿里巴巴集团宣布", [("阿里巴巴集团", "organization")]),
        ("被告人于某某当庭认罪", [("于某某", "person")]),
        ("马某某驾车撞伤了路人常某", [("马某某", "person"), ("常某", "person")]),
        ("杨志道：“好。”", [("杨志", "person")]),
        ("西门庆笑道", [("西门庆", "person")]),
    ],
)
def test_a_name_may_span_tokens_or_lie_inside_one(text, expected):
    assert named(text) == expected


@pytest.mark.parametrize(
    "settings",
    [
        {"granularity": "fine"},
        {"method": "fmm"},
        {"stop_words": ["杭州"]},
        {"patterns": ["在杭州访"]},
        {"oov": False},
    ],
)
def test_settings_of_the_cut_change_no_name(settings):
    assert named(NEWS, Segmenter(**settings)) == NAMES


@pytest.mark.parametrize("method", ["hybrid", "viterbi", "bmm"])
def test_a_users_name_always_wins(method):
    segmenter = Segmenter(method=method)
    for word, tag in [("访问", "nr"), ("浙江", "ns"), ("王小明", "nt")]:
        segmenter.add_word(word, tag=tag)
    found = named(NEWS.replace("访问", "訪問"), segmenter)
    assert {("王小明", "organization"), ("訪問", "person"), ("浙江", "place")} <= set(found)


def test_other_words_of_the_users_are_never_split_and_may_be_denied():
    segmenter = Segmenter(user_words=["中美两国", "浙江"])
    segmenter.add_word("王小明", tag="BRAND")
    segmenter.add_word("大学", tag="n")
    segmenter.remove_word("杭州")
    assert named("中美两国元首举行会谈", segmenter) == []
    assert named(NEWS, segmenter) == [("浙江大学", "organization")]


@pytest.mark.parametrize("seed", range(5))
def test_any_text_gives_ordered_spans_within_its_lines(seed):
    parts = [
        *NEWS,
        NEWS,
        "\n",
        "\r\n",
        " ",
        "\0",
        "\ud800",
        "👨‍👩‍👧",
        "é",
        "http://a.cn/王小明",
        "John Smith",
        "·",
    ]
    text = "".join(random.Random(seed).choices(parts, k=4000))
    segmenter = Segmenter()
    before, names = segmenter.cut(text), segmenter.entities(text)
    assert names and segmenter.cut(text) == before
    assert all(first.end <= second.start for first, second in pairwise(names))
    assert all(name.text == text[name.start : name.end] == name.text.strip() for name in names)
    assert all(len(name.text.splitlines()) == 1 for name in names)


def test_an_invisible_mark_changes_no_name():
    text = "\ufeff王小\u200b明\u200b在\u200e\u200e杭州访问了浙江大学。"
    assert [(name.text, name.start) for name in Segmenter().entities(text)] == [
        ("王小\u200b明", 1),
        ("杭州", 9),
        ("浙江大学", 14),
    ]


def test_threads_share_the_model_and_no_state():
    texts, segmenter = [NEWS * count for count in range(1, 200, 5)], Segmenter()
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(segmenter.entities, texts)) == list(map(segmenter.entities, texts))


def test_only_a_str_is_taken():
    with pytest.raises(TypeError, match="expected a str"):
        Segmenter().entities(NEWS.encode())


def test_cut_does_not_load_the_model():
    code = (
        "import sys, fastseg; fastseg.Segmenter().tag('王小明'); assert 'fastseg.entities' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)

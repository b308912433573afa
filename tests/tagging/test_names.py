"""The tags of names follow the kinds."""

import random

import pytest

from fastseg import Segmenter
from fastseg.tagging.shipped import shipped_tagger

TAGS = {"person": "nr", "place": "ns", "organization": "nt"}
PARTS = [
    "王",
    "小明",
    "先生",
    "北京",
    "教育部",
    "高峰",
    "在",
    "说",
    "的",
    "斯",
    "坦",
    "尔",
    "龙",
    "山",
    "村",
    "某",
    "公司",
    "欧阳",
    "和",
    "，",
    "。",
    "abc",
    "12",
]


def both(text, **settings):
    segmenter = Segmenter(**settings)
    pairs = zip(segmenter.tokenize(text), segmenter.tag(text), strict=True)
    return {token.text: (token.kind, tag) for token, (_, tag) in pairs}


@pytest.mark.parametrize("settings", [{}, {"granularity": "coarse"}, {"method": "viterbi"}])
def test_the_kinds_decide_names_and_the_tagger_all_else(settings):
    segmenter, text = Segmenter(**settings), "".join(random.Random(1).choices([*PARTS, "\n"], k=6000))
    tokens = segmenter.tokenize(text)
    words = [token.text for token in tokens]
    own, universal = (shipped_tagger().tag_words(words, side) for side in (False, True))
    wanted = [
        TAGS.get(token.kind, "nz" if tag in TAGS.values() else tag)
        for token, tag in zip(tokens, own, strict=True)
    ]
    assert wanted != own
    assert [tag for _, tag in segmenter.tag(text)] == wanted
    changed = [new != old and new != "nz" for new, old in zip(wanted, own, strict=True)]
    assert [tag for _, tag in segmenter.tag(text, universal=True)] == [
        "PROPN" if is_changed else tag for is_changed, tag in zip(changed, universal, strict=True)
    ]


def test_without_the_guessing_of_kinds_the_tagger_keeps_its_names():
    text = "记者裴翊泓报道"
    segmenter = Segmenter(oov=["factoids"])
    assert segmenter.tag(text) == shipped_tagger().pairs(segmenter.cut(text))


@pytest.mark.parametrize(
    ("text", "word", "kind"),
    [
        ("被告人于某某当庭认罪", "于某某", "person"),
        ("马某某驾车撞伤了路人常某", "常某", "person"),
        ("我在云南陆良出生", "陆良", "place"),
        ("她从云南马龙调到了陆良", "马龙", "place"),
        ("她从云南马龙调到了陆良", "陆良", "place"),
        ("马龙赢得了冠军", "马龙", "person"),
        ("西门庆笑道", "西门庆", "person"),
        ("入云龙公孙胜", "公孙胜", "person"),
    ],
)
def test_people_and_places_that_look_like_other_things(text, word, kind):
    assert both(text).get(word) == (kind, TAGS[kind])


@pytest.mark.parametrize("name", ["阿里巴巴集团", "腾讯公司"])
def test_a_joined_name_is_an_organization(name):
    assert both(f"{name}宣布", granularity="coarse")[name] == ("organization", "nt")


def test_a_joined_term_is_none():
    found = both("保险公司和数据中心", granularity="coarse")
    assert "organization" not in {kind for kind, _ in found.values()}


def test_latin_is_the_kind_of_latin_letters():
    text = "안녕 Привет مرحبا αβγ hello Ｔｏｍ élan 3D Việt"
    assert [kind for kind, _ in both(text).values() if kind != "space"] == ["other"] * 4 + ["latin"] * 5

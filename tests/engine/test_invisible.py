"""Invisible marks change no other token."""

from random import Random

import pytest

from fastseg import Segmenter
from fastseg.core import METHODS

MARKS = "\ufeff\u200b\u200c\u200d\u200e\u2060\xad\ufe0f\U000e0100"
WITHOUT = dict.fromkeys(map(ord, MARKS))
PARTS = [
    *["化学工业", "污染", "严重", "图书馆", "北京大学", "开心", "王小明", "的", "了", "，", "。\n", "云原生"],
    *["三百五十", "2024年", "hello", "https://example.com/a", "#话题#", "一起 去"],
]


def marked_texts(count):
    random = Random(1)
    for _ in range(count):
        text = "".join(random.choices(PARTS, k=random.choice((1, 6, 6, 2000))))
        marks = [
            "".join(random.choices(MARKS, k=random.choice((0, 0, 0, 0, 1, 2)))) for _ in range(len(text) + 1)
        ]
        yield text, "".join(mark + character for mark, character in zip(marks, [*text, ""], strict=True))


def visible(results):
    stripped = [(result[0].translate(WITHOUT), result[-1]) for result in results]
    return [result for result in stripped if result[0]]


@pytest.mark.parametrize(
    "settings",
    [
        *(
            {"method": method, "oov": ["factoids", "names", "merge"] if method == "hybrid" else "factoids"}
            for method in METHODS
            if method != "neural"
        ),
        {"granularity": "fine"},
        {"granularity": "coarse", "user_words": ["云\u200b原生"]},
        {"stop_words": ["的", "开心"]},
        {"keep_punctuation": False},
    ],
    ids=str,
)
def test_words_kinds_and_tags_are_as_without_them(settings):
    segmenter = Segmenter(**settings)
    for text, marked in marked_texts(40):
        for call in segmenter.tokenize, segmenter.tokenize_for_search, segmenter.tag:
            assert visible(call(marked)) == visible(call(text))
        assert all(marked[token.start : token.end] == token.text for token in segmenter.tokenize(marked))


def test_a_mark_between_words_is_a_token_and_a_selector_clings():
    segmenter = Segmenter()
    assert segmenter.cut("\ufeff我们\u200b去图书\u200b馆") == [
        "\ufeff",
        "我们",
        "\u200b",
        "去",
        "图书\u200b馆",
    ]
    assert segmenter.cut("很开心\ufe0f啊") == ["很", "开心\ufe0f", "啊"]
    assert segmenter.cut("好❤\ufe0f\u200d🔥") == ["好", "❤\ufe0f\u200d🔥"]
    assert segmenter.cut("🇳\u200b🇨🇳") == ["🇳", "\u200b", "🇨🇳"]
    for text in "\u200b", "好 \u200b 的", "好\u200b的":
        assert [token.kind for token in segmenter.tokenize(text) if token.text == "\u200b"] == ["other"]


def test_a_pattern_matches_where_it_does_in_the_text_as_written():
    segmenter = Segmenter(patterns=["#.+?#", "\u2060"])
    assert segmenter.cut("\ufeff看\u2060#今日\u200b话题#吧") == [
        "\ufeff",
        "看",
        "\u2060",
        "#今日\u200b话题#",
        "吧",
    ]


def test_whitespace_inside_a_mark_begins_no_token():
    """A writer would take such a token for whitespace, and drop it."""
    weighted = Segmenter()
    weighted.add_word("\u200b 好 的 \u200b", force=False)
    for segmenter in (
        Segmenter(patterns=["\u200b.+\u200b"]),
        Segmenter(user_words=["\u200b 好 的 \u200b"]),
        weighted,
    ):
        assert segmenter.cut("你\u200b 好 的 \u200b吗") == ["你", "\u200b", " ", "好 的", " ", "\u200b", "吗"]

"""Decoding, atoms and output, on odd text."""

from random import Random

import pytest
import regex

from fastseg import Lexicon, Segmenter
from fastseg.core import METHODS
from fastseg.inner import Inner
from fastseg.lexicon.shipped import LEXICON_PATH
from tests.helpers import formats

FRAGMENTS = [
    *"我们研究生命的起源王李老小欧阳斯特尔·市村第一二十万年月日点分之，。！ \t\r\n\u3000\0",
    *"aZé1９.:@/-%\u0301\u200b\ufeff\u200d\ufe0f\u20e3\u0600👍🏽🇨🇳𠮷カな각\u1100\u1161กั\u0800\ud7ff\ue000\uffff",
    *("http://", "www.", ".com", "2024", "中华人民共和国", "今天天气很好我们一起去公园散步"),
]


def odd_texts(seed, count, extra=()):
    random = Random(seed)
    return [
        "".join(random.choices([*FRAGMENTS, *extra], k=random.choice((1, 4, 30, 3000)))) for _ in range(count)
    ]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("oov", [False, True, ["all", "organizations"]])
def test_tokens_join_back_and_keep_clusters_and_spaces_whole(method, oov):
    segmenter = Segmenter(method=method, oov=oov)
    for text in odd_texts(1, 60, ["\ud800", "\udfff"]):
        tokens = segmenter.tokenize(text)
        assert "".join(token.text for token in tokens) == text
        assert [token.text for token in tokens] == segmenter.cut(text)
        spaces = [token[1:3] for token in tokens if token.kind == "space"]
        assert spaces == [match.span() for match in regex.finditer(r"\s+", text)]
        # Whitespace is a token of its own, even where a mark follows it.
        borders = {match.end() for match in regex.finditer(r"\X", text)}.union(*spaces)
        assert {token.end for token in tokens} <= borders


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("separator", [" ", "／"])
def test_the_byte_path_equals_the_string_path(method, separator):
    segmenter = Segmenter(method=method, oov="all")
    lines = [text.replace("\n", "") for text in odd_texts(2, 100)]
    expected = "".join(
        separator.join(word for word in segmenter.cut(line) if word.strip()) + "\n" for line in lines
    )
    assert (
        Inner(segmenter).cut_utf8("\n".join([*lines, ""]).encode(), separator.encode()).decode() == expected
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("oov", [True, False, ["all", "organizations"]])
@pytest.mark.parametrize("force", [None, True, False])
def test_lines_packed_together_are_cut_as_each_is_alone(method, oov, force):
    random, segmenter = Random(5), Segmenter(method=method, oov=oov)
    if force is not None:
        for word in ("王", "的起", "a 1", "一二十"):
            segmenter.add_word(word, force=force)
        segmenter.remove_word("我们")
    parts = [*FRAGMENTS, "北京", "大学", "昶玥", "昶玥", "\n", "\n", "\n"]
    lines = "".join(random.choices(parts, k=30_000)).split("\n")
    lines += ["天" * 1364 + "a" * extra for extra in range(6)]  # around the size of a pack
    random.shuffle(lines)
    expected = [formats.text_line(segmenter, line)[:-1] for line in lines]
    assert Inner(segmenter).cut_utf8("\n".join([*lines, ""]).encode()).decode().split("\n") == [*expected, ""]


def test_invalid_utf8_is_found_where_python_finds_it():
    random, segmenter = Random(3), Segmenter()
    faults = [
        b"\xff",
        b"\x80",
        b"\xe4\xb8",
        b"\xe0\x9f\xbf",
        b"\xed\xa0\x80",
        b"\xc0\xaf",
        b"\xf4\x90\x80\x80",
    ]
    for _ in range(300):
        before, after = (
            "".join(random.choices("我们的天气a\n", k=random.randrange(40))).encode() for _ in range(2)
        )
        with pytest.raises(UnicodeDecodeError) as caught:
            Inner(segmenter).cut_utf8(before + random.choice(faults) + after)
        assert caught.value.start == len(before)


def test_the_portable_path_equals_the_vector_path(monkeypatch):
    vectors = Lexicon.open(LEXICON_PATH)
    if not vectors._tables.uses_vectors:
        pytest.skip("this processor or compiler has no AVX2")
    monkeypatch.setenv("FASTSEG_PORTABLE", "1")
    portable = Lexicon.open(LEXICON_PATH)
    assert not portable._tables.uses_vectors
    random = Random(4)  # the short way for atoms looks at 16 classes, and at what stands around them
    plain = [*"ab1２ 中一，。、（.(_°%-\u200b", "x" * 15, "7" * 14, " " * 15]
    texts = [*odd_texts(4, 80), *("".join(random.choices(plain, k=40)) for _ in range(500))]
    results = [
        (
            Inner(segmenter).cut_utf8("\n".join(texts).encode()),
            [segmenter.lattice(text[:200]) for text in texts[:80]],
            [segmenter.tokenize_for_search(text[:500]) for text in texts],
        )
        for segmenter in map(Segmenter, (vectors, portable))
    ]
    assert results[0] == results[1]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "unit", ["哈", "7", ".", "1.", "@", "a@", "http://", "一", "斯", "·", "\u0301", " ", "人民生活动"]
)
def test_long_runs_finish_and_join_back(method, unit):
    """Quadratic time would take minutes here; benchmarks/scaling.py has the timings."""
    text = unit * (150_000 // len(unit))
    assert "".join(Segmenter(method=method, oov="all").cut(text)) == text


def test_no_character_or_pair_is_slow_when_repeated():
    """A huge token once started anew in each piece, and 300,000 of 啊 took minutes."""
    segmenter = Segmenter()
    for unit in [
        *"啊呵呜啦嗷斯カ…\u200b",
        "啊呵",
        "斯基",
        "阿尔",
        "啊\ufe0f",
        "一十",
        "一点",
        "_a",
        "啊" + "\u200b" * 999,
    ]:
        text = unit * (400_000 // len(unit))
        assert "".join(segmenter.cut(text)) == text


def test_a_line_is_cut_and_labelled_as_it_is_alone():
    random, segmenter = Random(6), Segmenter()
    parts = [*"彻底变天了月入谢不用，。！ ", "130万", "北京大学", "王小明", "三百五十"]
    lines = [
        random.choice(["", "\u3000\u3000"]) + "".join(random.choices(parts, k=random.choice((2, 9, 900))))
        for _ in range(150)
    ]
    alone = [token[::3] for line in lines for token in segmenter.tokenize(line) if token.kind != "space"]
    assert [token[::3] for token in segmenter.tokenize("\n".join(lines)) if token.kind != "space"] == alone

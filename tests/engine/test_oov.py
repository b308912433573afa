"""Factoids, names, places, recurring strings and merges."""

import json

import pytest

from fastseg import Segmenter
from fastseg.core import METHODS


def kinds(segmenter, text):
    return {token.text: token.kind for token in segmenter.tokenize(text)}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("factoid", "kind"),
    [
        ("https://example.org/a_(b)?q=1&r=2", "url"),
        ("docs.example.com", "url"),
        ("first.last+tag@example.co.uk", "email"),
        ("Wi-Fi", "latin"),
        ("привет", "other"),
        ("v2.10.3", "latin"),
        ("3.14159", "number"),
        ("1,234,567", "number"),
        ("１２．５％", "number"),
        ("23:59:01", "time"),
        ("2026-12-31", "date"),
        ("👨‍👩‍👧", "emoji"),
        ("🇸🇬", "emoji"),
    ],
)
def test_a_factoid_is_one_token(method, factoid, kind):
    assert kinds(Segmenter(method=method), f"请看{factoid}。")[factoid] == kind


def test_without_heuristics_an_unknown_character_is_a_token(make_lexicon):
    assert Segmenter(make_lexicon(["甲乙"]), oov=False).cut("甲乙ab1丙") == ["甲乙", "a", "b", "1", "丙"]


@pytest.mark.parametrize("method", ["hybrid", "viterbi"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("会议于2031年7月19日召开", dict.fromkeys(["2031", "年", "7", "月", "19", "日"], "date")),
        ("下午4点45分出发", dict.fromkeys(["4", "点", "45", "分"], "time")),
        ("第28届持续了30年", {"第28": "number", "30": "number", "年": "word"}),
        ("他生于一九八七年", {"一九八七年": "date"}),
        ("仓库里有三千七百二十六个箱子", {"三千七百二十六": "number", "个": "word"}),
        ("投资350万元", {"350万": "number", "元": "word"}),
        ("记者赵雪峰报道", {"赵雪峰": "person"}),
        ("我们采访了欧阳晓琳", {"欧阳晓琳": "person"}),
        ("这位是王先生", {"王": "person", "先生": "word"}),
        ("昨天老王来了", {"老王": "person"}),
        ("教练安德烈·科瓦连科表示满意", {"安德烈·科瓦连科": "person"}),
        ("他们来到了枫岭村", {"枫岭村": "place"}),
    ],
)
def test_numbers_names_and_places(method, text, expected):
    assert kinds(Segmenter(method=method), text).items() >= expected.items()


@pytest.mark.parametrize(
    ("heuristic", "text", "word"),
    [
        ("names", "记者赵雪峰来了", "赵雪峰"),
        ("places", "记者来到枫岭村", "枫岭村"),
        ("recurring", "饕蜥来了，记者来到，饕蜥来了", "饕蜥"),
        ("factoids", "来了三百二十", "三百二十"),
        ("merge", "记者来到蜿嵘", "蜿嵘"),
    ],
)
def test_each_heuristic_has_its_own_switch(make_lexicon, heuristic, text, word):
    path = make_lexicon(["记者 9000", "来到 9000", "来 9000", "了 9000", "， 9000", "罕见 1"])
    assert word in Segmenter(path, oov={heuristic}).cut(text)
    assert word not in Segmenter(path, oov=False).cut(text)


def test_recurring_strings_are_counted_within_one_text_and_hold_no_possessive(make_lexicon):
    segmenter = Segmenter(make_lexicon(["来了 9000", "， 9000", "罕见 1"]), oov={"recurring"})
    assert kinds(segmenter, "饕蜥" + "来了，" * 5000 + "饕蜥")["饕蜥"] == "recurring"
    assert segmenter.cut("饕蜥来了") == ["饕", "蜥", "来了"]
    assert "饕的" not in segmenter.cut("饕的来了，饕的来了")


def test_organizations_are_joined_only_on_request():
    text = "他在杭州电子设备有限公司工作"
    assert "杭州" in Segmenter().cut(text)
    assert kinds(Segmenter(oov=["default", "organizations"]), text)["杭州电子设备有限公司"] == "organization"


def test_cases_modelled_on_bug_reports(shared, tmp_path):
    failed, by_model = [], 0
    for case in map(json.loads, (shared / "cases.jsonl").read_text(encoding="utf-8").splitlines()):
        segmenter, text = Segmenter(), case["text"] * case.get("repeat", 1)
        if "dict_text" in case:
            (tmp_path / "words.txt").write_bytes(case["dict_text"].encode(case["dict_encoding"]))
            segmenter.load_user_dict(tmp_path / "words.txt")
        for word in case.get("user_words", ()):
            segmenter.add_word(word)
        for word in case.get("removed_words", ()):
            segmenter.remove_word(word)
        tokens = segmenter.cut(text)
        assert "".join(tokens) == text
        passed = set(tokens) >= set(case["must_contain"]) and set(tokens).isdisjoint(case["must_not_contain"])
        if case["kind"] in ("name", "ambiguity", "traditional"):
            by_model += 1
            failed += [] if passed else [tokens]
        else:
            assert passed, tokens
    assert len(failed) <= 0.2 * by_model, failed

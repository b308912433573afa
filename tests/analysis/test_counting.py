import random
import threading
from collections import Counter

import pytest

import fastseg
from fastseg import Segmenter, SettingError
from fastseg.analysis import counting
from fastseg.engine.output._texts import Lines, Strings
from tests.helpers.commands import LINES

PIECES = [
    *(line.replace("不", "") for line in LINES),  # a negation has tests of its own
    *"的我们好，。 \n\t\0a1é\u0301\u200b\ufeff\x1c\x85\uffff\ud800𠀀😀",
    "北京大学",
    "abcde",
    "abcd",
    "ab\0",
]
SETTINGS = [
    {},
    {"method": "viterbi"},
    {"method": "bimm"},
    {"oov": "all"},
    {"patterns": ["午我|b.d"]},
    {"patterns": [" 好? ?"], "stop_words": ["的"]},
    {"user_words": ["的 我", "好𠀀"], "stop_words": ["们"], "keep_punctuation": False},
]


def reference(segmenter, texts):
    counts = Counter(word for text in texts for word in segmenter.cut(text) if not word.isspace())
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("threads", [1, 3])
def test_the_counts_are_those_of_cut_in_a_fixed_order(settings, threads, monkeypatch):
    monkeypatch.setattr(counting, "_BATCH_CHARACTERS", 5000)
    generator, segmenter = random.Random(1), Segmenter(**settings)
    texts = ["".join(generator.choices(PIECES, k=generator.choice((0, 1, 2, 5, 9)))) for _ in range(1500)]
    texts += [
        "".join(PIECES[: len(LINES)]) * 80,
        "".join(map(chr, generator.choices(range(0x4E00, 0x9FA5), k=6000))),
    ]
    counts = segmenter.count(iter(texts), threads)
    assert type(counts) is Counter and list(counts.items()) == reference(segmenter, texts)


def test_strings_recur_only_within_their_text(make_lexicon):
    segmenter = Segmenter(make_lexicon(["我们 9", "的 9"]), oov=["recurring"])
    assert "托弗" in segmenter.cut("托弗的托弗的托弗")
    texts = ["的托弗"] * 3
    assert list(segmenter.count(texts).items()) == reference(segmenter, texts) != [("托弗", 3), ("的", 3)]


def test_one_text_a_huge_one_and_none():
    segmenter = Segmenter()
    assert segmenter.count("我们 喜欢 我们") == {"我们": 2, "喜欢": 1}
    assert segmenter.count(["我们，" * 400_000]) == {"我们": 400_000, "，": 400_000}
    assert segmenter.count([]) == segmenter.count(["", " "]) == {}


@pytest.mark.parametrize(("tags", "universal"), [(["n", "v"], False), ("n,v", False), (["NOUN"], True)])
def test_a_filter_by_tag_and_by_length(tags, universal):
    segmenter = Segmenter()
    pairs = [pair for line in LINES for pair in segmenter.tag(line, universal)]
    expected = Counter(word for word, tag in pairs if tag in ("n", "v", "NOUN") and len(word) > 1)
    assert expected and segmenter.count(LINES, tags=tags, min_length=2) == expected


def test_the_users_own_tags_and_unknown_ones():
    segmenter = Segmenter()
    segmenter.add_word("图书馆", tag="my place")
    assert segmenter.count(LINES, tags="my place") == {"图书馆": 1}
    for tags in "adj", "n,adj", ["my place", "adj"]:
        with pytest.raises(SettingError, match=r"tag 'adj': choose from .* n "):
            segmenter.count(LINES, tags=tags)


def test_an_emoji_or_an_accented_letter_is_one_character():
    text = "❤️ 1️⃣ 🇨🇳 🐈\u200d⬛ 👍🏽 e\u0301 ok"
    assert Segmenter().count(text, min_length=2) == {"ok": 1}


@pytest.mark.parametrize("settings", SETTINGS)
@pytest.mark.parametrize("make", [list, Strings, lambda texts: Lines("\n".join(texts).encode())])
def test_each_group_has_the_counts_of_its_texts(settings, make):
    generator, segmenter = random.Random(2), Segmenter(**settings)
    pieces = [piece for piece in PIECES if make in (list, Strings) or piece not in ("\n", "\ud800")]
    job, seen = counting.Counts(segmenter, "shop", min_count=2, top=20), {}
    for _ in range(12):
        texts = ["".join(generator.choices(pieces, k=generator.randint(0, 6))) for _ in range(30)]
        groups = generator.choices(["乙", "", "甲"], k=30) if make is list else generator.choice("乙甲")
        for text, group in zip(texts, groups * 30, strict=False):
            seen.setdefault(group, []).append(text)
        job.take(job.work(make(texts), groups))
    _, columns, rows, grouped = job.report()
    assert grouped and columns == {"shop": str, "word": str, "count": int}
    assert list(rows) == [
        (group, word, count)
        for group, texts in seen.items()
        for word, count in reference(segmenter, texts)[:20]
        if count >= 2
    ]


def test_a_group_column_never_hides_another():
    assert list(counting.Counts(Segmenter(), "count").report().columns) == ["count_", "word", "count"]


def test_invalid_utf8_is_an_error():
    with pytest.raises(UnicodeDecodeError):
        counting.Counts(Segmenter()).work(Lines("我们\n".encode() + b"\xff\n"))


def test_the_texts_are_taken_in_the_calling_thread():
    takers = set()
    texts = (takers.add(threading.get_ident()) or "我们" * 500 for _ in range(500))
    assert Segmenter().count(texts, threads=2) == {"我们": 250_000}
    assert takers == {threading.get_ident()}


def test_bad_arguments():
    with pytest.raises(TypeError, match="not float"):
        Segmenter().count(["好", float("nan")])
    with pytest.raises(SettingError, match="threads"):
        Segmenter().count(["好"], threads=0)


def test_the_stop_words_have_both_scripts_and_no_negation():
    words = fastseg.STOP_WORDS
    assert (
        type(words) is frozenset and {"的", "我们", "我們", "这里", "這裡", "這裏", "因为", "因為"} <= words
    )
    assert not set("".join(words)) & set("不没沒无無非未别別莫勿否甭唔冇")
    assert Segmenter(stop_words=words).cut("我们不喜欢这个颜色") == ["不", "喜欢", "颜色"]

import math
import random
from collections import Counter

import pytest

from fastseg import Segmenter, SettingError
from fastseg.analysis.groups import Contrast
from fastseg.analysis.keywords import Extractor

NOUNS = ["电池", "手机", "屏幕", "相机", "价格", "物流", "客服", "包装", "颜色", "声音"]


def contrast(texts, groups, top=None, batch=7):
    job = Contrast(Extractor(Segmenter()), "label", top=top)
    for at in range(0, len(texts), batch):
        job.take(job.work(texts[at : at + batch], groups[at : at + batch]))
    report = job.report()
    assert list(report.columns) == ["label", "word", "weight", "share_inside", "share_outside"]
    return list(report.rows)


def plain_contrast(texts, groups, group):
    inside = [set(text) for text, own in zip(texts, groups, strict=True) if own == group]
    outside = [set(text) for text, own in zip(texts, groups, strict=True) if own != group]
    ours, theirs = (Counter(word for text in side for word in text) for side in (inside, outside))
    prior = ours + theirs
    for word in ours:
        one, other = ours[word] + prior[word], theirs[word] + prior[word]
        odds = one / (ours.total() + prior.total() - one), other / (theirs.total() + prior.total() - other)
        weight = math.log(odds[0] / odds[1]) / math.sqrt(1 / one + 1 / other)
        shares = ours[word] / len(inside), theirs[word] / len(outside)
        if weight > 1e-9 and shares[0] > shares[1]:
            yield word, pytest.approx((weight, *shares), abs=1e-4)


def test_the_weights_against_their_formula():
    generator = random.Random(1)
    for _ in range(20):
        groups = generator.choices(["好", "差", ""], k=60)
        texts = [generator.choices(NOUNS, k=generator.randint(1, 6)) for _ in groups]
        rows = contrast([generator.choice("，\n").join(text) for text in texts], groups)
        assert list(dict.fromkeys(row[0] for row in rows)) == list(dict.fromkeys(groups))
        for group in set(groups):
            own = [row[1:] for row in rows if row[0] == group and row[2] > 1e-9]
            assert {row[0]: row[1:] for row in own} == dict(plain_contrast(texts, groups, group))
            assert [row[1] for row in own] == sorted((row[1] for row in own), reverse=True)


def test_complaints_keep_their_negations_and_may_be_one_character():
    bad, good = (
        ["房间不干净，不推荐", "房间很脏，不太干净", "太脏了"],
        ["房间很干净，推荐", "房间干净", "推荐"],
    )
    rows = contrast([*bad, None, " ", *good], [*"00000111"])
    assert {row[1] for row in rows if row[0] == "0"} == {"不干净", "脏", "不推荐"}
    assert {"干净", "推荐"} <= {row[1] for row in rows if row[0] == "1"}
    assert [row[3:] for row in rows if row[1] == "脏"] == [(0.6667, 0)]


def test_one_long_text_cannot_lead_and_top_is_for_each_group():
    rows = contrast(["屏幕，" * 500, "电池", "电池", "价格", "价格", "颜色"], [*"aaabbb"], top=1)
    assert [row[:2] for row in rows] == [("a", "电池"), ("b", "价格")]


def test_there_must_be_groups_to_compare():
    assert contrast([], []) == []
    with pytest.raises(SettingError, match="one group, 'a'"):
        contrast(["电池", "屏幕", ""], [*"aab"])
    with pytest.raises(SettingError, match="not by textrank"):
        Contrast(Extractor(Segmenter(), "textrank"), "label")

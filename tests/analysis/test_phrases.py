import math
import random
from collections import Counter

import pytest

from fastseg import Segmenter
from fastseg.analysis import idf

NOUNS = ["电池", "屏幕", "相机", "价格", "颜色", "声音"]


def phrases(text, top=None, **settings):
    return [word for word, _ in Segmenter(**settings).keywords(text, top, method="phrases")]


def plain_phrases(tokens, rarities):
    """The formula of docs/jobs.md, for nouns of two characters and commas."""
    places = {}
    for end in range(1, len(tokens) + 1):
        for start in range(max(end - 3, 0), end):
            if "，" not in tokens[start:end]:
                places.setdefault(tuple(tokens[start:end]), []).append(start)
    size, words = len(tokens), len(tokens) - tokens.count("，")
    weights = {
        "".join(span): len(at) / words * max(map(rarities.get, span)) * min(len(span), 2) / 2
        * (1 - at[0] / size / 2) * (1 + (at[-1] - at[0]) / size)
        for span, at in places.items()
    }  # fmt: skip
    counts = {"".join(span): len(at) for span, at in places.items()}
    said, found = Counter(), []

    def pairs(phrase):
        return [phrase[at : at + 2] for at in range(len(phrase) - 1)]

    def weight(phrase):
        if all(said[pair] >= counts[phrase] for pair in pairs(phrase)):
            return weights[phrase] / 4
        return weights[phrase] * (1 - sum(pair in said for pair in pairs(phrase)) / len(pairs(phrase)) / 2)

    while weights:
        best = max(weights, key=weight)
        found.append(weight(best))
        said |= Counter(dict.fromkeys(pairs(best), counts[best]))
        del weights[best]
    return found


def test_the_weights_against_their_formula():
    generator, segmenter, compared = random.Random(1), Segmenter(granularity="coarse"), 0
    for _ in range(100):
        tokens = generator.choices([*NOUNS, "，", "，"], k=generator.randint(0, 20))
        text = "".join(tokens)
        if segmenter.tag(text) == [(token, "w" if token == "，" else "n") for token in tokens]:
            found = [weight for _, weight in segmenter.keywords(text, None, method="phrases")]
            assert found == pytest.approx(plain_phrases(tokens, idf.read_counts().weights), rel=1e-5)
            compared += 1
    assert compared > 20


def test_phrases_are_the_default_and_may_have_several_words():
    text = "这家工厂生产太阳能电池板。太阳能电池板的转换效率很高，而转换效率决定成本。"
    found = Segmenter().keywords(text, 3)
    assert found == Segmenter().keywords(text, 3, method="phrases")
    assert "转换效率" in dict(found) and "转换效率" not in Segmenter(granularity="coarse").cut(text)


def test_a_part_that_never_stands_alone_gives_way():
    assert phrases("电池价格，电池价格，屏幕，屏幕", 2) == ["电池价格", "屏幕"]


def test_no_phrase_crosses_a_stop_word_a_mark_or_a_line():
    for between in "的", "，", " ", "\n", "12", "和":
        assert phrases(f"电池{between}价格") == ["电池", "价格"]
    assert phrases("电池价格颜色", stop_words=["价格"]) == phrases("电池，颜色", keep_punctuation=False)


def test_a_phrase_with_a_verb_must_recur():
    assert "购买电池" not in phrases("我们购买电池。")
    assert "购买电池" in phrases("我们购买电池。他们也购买电池。")


def test_latin_names_hold_their_spaces():
    assert phrases("我买了Apple Watch", 1) == ["Apple Watch"]
    assert phrases("我买了apple watch", user_words=["Apple Watch"]) == ["apple watch"]
    assert "battery life" not in phrases("battery life")
    assert "battery life" in phrases("battery life，battery life")


def test_a_generic_word_weighs_less_than_its_rarity_says():
    segmenter = Segmenter()
    [(_, generic)], [(_, other)] = segmenter.keywords("方法"), segmenter.keywords("电池")
    rarities = idf.read_counts().weights
    assert math.isclose(generic / rarities["方法"], 0.3 * other / rarities["电池"], rel_tol=1e-5)


def test_any_text_gives_parts_of_itself_best_first():
    generator = random.Random(2)
    pieces = [*NOUNS, *"不没太很了到的 \n<>&;[]/=\0\u200b\ud800😀", "Ab", "amp", "干净", "𠀀"]
    for settings in {}, {"keep_punctuation": False, "stop_words": ["不"]}, {"patterns": ["电池.价"]}:
        segmenter = Segmenter(**settings)
        for _ in range(500):
            text = "".join(generator.choices(pieces, k=generator.randint(0, 14)))
            found = segmenter.keywords(text, None, method="phrases")
            assert all(word in text and weight > 0 for word, weight in found)
            assert [weight for _, weight in found] == sorted(dict(found).values(), reverse=True)
            assert segmenter.keywords(text, 2, method="phrases") == found[:2]

"""A number in Chinese numerals is one token, apart from its unit, and words that hold numerals stay words."""

from random import Random

import pytest

from fastseg import Segmenter

FRAMES = ["一共{}人", "花了{}元买书", "全长{}米", "有{}个问题", "{}名学生参加"]


def spelt(number, digits="零一二三四五六七八九", units="十百千"):
    if number >= 10_000:
        high, low = divmod(number, 10_000)
        tail = digits[0] * (low < 1000) + spelt(low, digits, units) if low else ""
        return spelt(high, digits, units) + "万" + tail
    places = [digits[int(digit)] + ("", *units)[place] for place, digit in enumerate(str(number)[::-1])]
    text = "".join(digits[0] if place[0] == digits[0] else place for place in reversed(places))
    return text.replace(digits[0] * 2, digits[0]).rstrip(digits[0])


@pytest.mark.parametrize("forms", [(), ("零壹贰叁肆伍陆柒捌玖", "拾佰仟")])
def test_a_whole_number_is_one_token(forms):
    random, segmenter, wrong = Random(1), Segmenter(), []
    for _ in range(1000):
        number = spelt(random.randrange(11, 1000) * 10 ** random.randrange(5), *forms)
        text = random.choice(FRAMES).format(number)
        if len(number) > 2 and number not in segmenter.cut(text):
            wrong.append(segmenter.cut(text))
    assert wrong == []
    assert segmenter.tokenize(spelt(36_050, *forms))[0].kind == "number"


def test_a_spoken_decimal_is_one_token():
    random, segmenter, wrong = Random(2), Segmenter(), []
    for _ in range(300):
        whole = spelt(random.randrange(1, random.choice((10, 200)))) if random.random() < 0.7 else "零"
        number = whole + "点" + "".join(random.choices("一二三四五六七八九", k=random.randint(1, 2)))
        text = random.choice(["重达{}公斤", "下降{}个百分点", "约等于{}", "是去年的{}倍"]).format(number)
        if number not in segmenter.cut(text):
            wrong.append(segmenter.cut(text))
    assert wrong == []


@pytest.mark.parametrize(
    "marked",
    [
        "你[千万]别去",
        "[万一]下雨呢",
        "[十一月]很冷",
        "[一五一十]地说",
        "[零点]出发",
        "[十万火急]的事",
        "[统一]三百个口径",
        "[一点一滴]的积累",
        "下午三点[一起]去",
        "这一点[十分]重要",
        "[二十一]个人",
        "[第三十五]届",
        "三百[零件]",
        "白银[三十]两",
        "[三十五]千克",
        "跑了[两千]米",
        "[乱七八糟]的",
        "他是[唯一]一个",
        "八点[一直]到九点",
        "涨到[三点五亿]元",
    ],
)
def test_words_and_times_are_unharmed(marked):
    word = marked[marked.index("[") + 1 : marked.index("]")]
    cuts = Segmenter().cut(marked.replace("[", "").replace("]", ""))
    assert word in cuts

import itertools
import random

import pytest

from fastseg import Segmenter
from fastseg.analysis._sentences import sentence_ends

sentences = Segmenter().sentences


@pytest.mark.parametrize(
    "marked",
    [
        "今天下雨。|明天呢？|不知道！|好吧",
        "真的吗？！|太好了！！！|好?!|嗯。。。|走",
        "他说：“明天见！”|然后走了。",
        "他說：「她問：『來嗎？』」|我沒回答。",
        "“你好。|我是小王。”|他说。",
        '他说:"走吧。"|我们走了。|"等等！"|她喊。',
        "他喊着“救命！”跑了出来。|“好！”，他说。",
        "《谁动了我的奶酪？》是一本书。|他（真的吗？）来了。|（这是注释。）|下一句",
        "他走了……|我们也走吧...|好吧。\n|……是吗？",
        "我……我不知道。|苹果、梨……等等。|一、二……，还有。",
        "涨了3.5%，到1,200.50元。|版本v1.2.3在a.txt里。|范围1..9",
        "见https://example.com/a?b=1&c=!2。|或www.example.com/搜索?q=1!|发到a.b@example.com。",
        "看过https://example.com/a?|看过。",
        "Mr. Li met J. K. Rowling, e.g. today. |It was fine! |Was it? |Yes.",
        "1. 首先洗手。|2. 然后吃饭. |乔治．华盛顿来了。",
        "已知三角形的面积为６．５平方米．|求它的周长．",
        "  标题\r\n\r\n　　|正文。 \n|结尾\u2028|完 ",
        "太好吃了！😋|下次还来；一定。",
        "（没有关上。|“也没有。|完",
        "x!=y吗？|的确。",
        " \n",
        "头晕（已有三天。未服药。）伴恶心。|他(甲（乙。）丙。丁）来了。|（一。二。）|完",
        "效果显著。[1]|后来消失了。[2-4, 7]［8］|又来了。¹²|[注意]完",
        "详见 Eq. 3 和 Ref. 12。|见 Eq. (3)、Lemma. 2 与 cf. Li。|He said no. |It ends.",
        "好评！⭐⭐|下次再来！★★☆|好！🐈\u200d⬛|走！🇨🇳👍🏽|❶开始。|1\ufe0f\u20e3结束",
    ],
)
def test_where_sentences_end(marked):
    assert sentences(marked.replace("|", "")) == marked.split("|")


def test_sentences_join_back_and_none_is_blank():
    generator = random.Random(2)
    pieces = [*"。！？!?….．“”「」（）《》\"' \n\r好aA1，😀\ud800", "http://", "www.", "Mr", "[1]", "\0"]
    for _ in range(3000):
        text = "".join(generator.choices(pieces, k=generator.randint(0, 12)))
        found = sentences(text)
        assert "".join(found) == text and all(found)
        assert all(map(str.strip, found)) or found == [text]
        assert sentence_ends(text) == list(itertools.accumulate(map(len, found)))
    with pytest.raises(TypeError, match="expected a str"):
        sentences(None)

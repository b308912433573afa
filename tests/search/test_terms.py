import random
import re
import unicodedata

import pytest

import fastseg
from fastseg import Segmenter
from fastseg.engine.output._texts import Lines
from fastseg.inner import Inner
from fastseg.lexicon.folding import FOLDS, fold_table
from fastseg.search._terms import TermLister

PIECES = [
    *"我们在北京圖書館牛肉一二の𠀀⼈，。 \n\t\u200b\ufe0f+#-.7９aＢ\0\ud800",
    "👍",
    "环境保护",
    "GPT-4",
    "3.14",
]
IDEOGRAPH = "[\u3041-\u3096\u4e00-\u9fff𠀀]"


def fold(text):
    text = re.sub("[\u200b\ufe0f]", "", text).translate(fold_table(FOLDS))
    return re.sub("[\\s\0\ud800]", "_", text)


def plain_terms(segmenter, text):
    spelling = fold(text)
    words = [fold(word) for word in segmenter.cut(text)]
    return [
        *re.findall(f"{IDEOGRAPH}|[a-z]+|[0-9]+", spelling),
        *re.findall(f"(?=({IDEOGRAPH}{{2}}))", spelling),
        *(word for word in words if any(unicodedata.category(c)[0] in "LN" or c == "👍" for c in word)),
    ]


def texts(count, longest):
    chance = random.Random(count)
    return ["".join(chance.choices(PIECES, k=chance.randrange(longest))) for _ in range(count)]


@pytest.mark.parametrize("settings", [{}, {"method": "fmm"}, {"patterns": ["#.+?#"], "stop_words": ["在"]}])
def test_terms_are_the_characters_the_pairs_and_the_words(settings):
    segmenter = Segmenter(**settings)
    for text in [*texts(400, 20), *texts(2, 9000), "北京图书馆" * 3000]:
        assert sorted(segmenter.terms(text)) == sorted(plain_terms(segmenter, text))


def test_terms_go_by_their_start():
    assert fastseg.terms("牛肉，iPhone15") == ["牛", "牛肉", "牛肉", "肉", "iphone", "iphone15", "15"]


def test_both_scripts_and_widths_have_the_same_terms():
    assert fastseg.terms("環境保護ＡＢＣ") == fastseg.terms("环境保护abc")


def test_a_compact_date_gives_its_year():
    assert "2023" in fastseg.terms("20230915部门周会")
    assert "2023" not in fastseg.terms("20239915")


def test_no_term_holds_whitespace():
    assert Segmenter(user_words=["New York"]).terms("New York") == ["new", "new_york", "york"]


def test_the_writer_gives_the_terms_of_each_line():
    segmenter = Segmenter()
    lines = [re.sub("[\n\ud800]", "", text) for text in [*texts(300, 20), *texts(1, 9000)]]
    data = "".join(line + "\n" for line in lines).encode()
    written = b"".join(Inner(segmenter).writer(rewriter=TermLister).lines(Lines(data))).decode()
    assert written == "".join(" ".join(segmenter.terms(line)) + "\n" for line in lines)

import pickle
import random

import pytest

pytest.importorskip("spacy")

import spacy
from spacy.attrs import NORM, ORTH

import fastseg_spacy


@pytest.fixture
def nlp():
    return fastseg_spacy.blank()


def add(nlp, *cases):
    for case in cases:
        nlp.tokenizer.add_special_case(case.replace("|", ""), [{ORTH: word} for word in case.split("|")])


def cut(nlp, text):
    return "|".join(token.text for token in nlp(text))


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        (["北|京"], "我们|喜欢|北|京|。"),
        (["喜欢北京"], "我们|喜欢北京|。"),
        (["们喜"], "我|们喜|欢|北京"),
        (["喜欢北", "喜欢北京", "北京。"], "喜欢北京|。"),
        (["gim|me"], "说|gim|me|，|Gimme|，|gimmes|，|https://a.cn/gimme"),
        (["5|."], "3.5|，|5|.|，|15|."),
        (["A/B"], "A/B|-|A/B"),
        (["New York"], "在|New York"),
        (["我葛"], "我|葛\U000e0100"),
    ],
)
def test_where_a_special_case_applies(nlp, cases, expected):
    add(nlp, *cases)
    assert cut(nlp, expected.replace("|", "")) == expected


def test_it_outranks_a_user_word_and_leaves_the_segmenter_alone():
    nlp = fastseg_spacy.blank(user_words=["我们喜欢北京"])
    add(nlp, "北|京")
    assert cut(nlp, "我们喜欢北京") == "我们|喜欢|北|京"
    assert nlp.tokenizer.segmenter.cut("北京") == ["北京"]


def test_the_text_survives_any_special_cases_and_explain_agrees(nlp):
    generator = random.Random(1)
    for _ in range(300):
        parts = ["".join(generator.choices("北京大学ab3. \n", k=generator.randint(1, 3))) for _ in range(8)]
        nlp.tokenizer.rules = {}
        add(nlp, parts[0], "|".join(parts[1:3]), parts[3])
        doc = nlp(text := "".join(parts))
        assert doc.text == text
        assert [word for _, word in nlp.tokenizer.explain(text)] == [t.text for t in doc if not t.is_space]


def test_explain_gives_the_reasons(nlp):
    add(nlp, "北|京")
    assert nlp.tokenizer.explain("我们 北京3.5，") == [
        ("WORD", "我们"),
        ("SPECIAL-1", "北"),
        ("SPECIAL-2", "京"),
        ("NUMBER", "3.5"),
        ("PUNCT", "，"),
    ]


@pytest.mark.parametrize(
    "tokens",
    [
        [],
        ["北京"],
        [{ORTH: "北"}],
        [{ORTH: "北京", "TAG": "ns"}],
        [{ORTH: "北京"}, {ORTH: ""}],
        [{NORM: "北京"}],
    ],
)
def test_a_bad_case_is_named_and_not_added(nlp, tokens):
    with pytest.raises(ValueError, match="special case '北京'"):
        nlp.tokenizer.add_special_case("北京", tokens)
    assert nlp.tokenizer.rules == {}


def test_cases_and_norms_are_saved_and_pickled(nlp, tmp_path):
    nlp.tokenizer.add_special_case("酱紫", [{"orth": "酱", NORM: "这样"}, {"ORTH": "紫"}])
    nlp.to_disk(tmp_path)
    other = fastseg_spacy.blank()
    add(other, "我|们")
    for copy in (
        nlp,
        spacy.load(tmp_path),
        pickle.loads(pickle.dumps(nlp)),
        other.from_bytes(nlp.to_bytes()),
    ):
        assert [token.norm_ for token in copy("我们 酱紫，酱")] == ["我们", "这样", "紫", ",", "酱"]
        assert copy.tokenizer.rules == {"酱紫": [{"ORTH": "酱", "NORM": "这样"}, {"ORTH": "紫"}]}


def test_spacys_own_exceptions_can_be_taken_over(nlp):
    from spacy.lang.tokenizer_exceptions import BASE_EXCEPTIONS

    nlp.tokenizer.rules = BASE_EXCEPTIONS
    assert cut(nlp, "好^_^ 哈 :-)") == "好|^_^|哈|:-)"

"""Each form that people have gives its words, and what is in doubt gives a warning."""

import json
import re
import warnings

import pytest

from fastseg import InputError, Segmenter
from fastseg.files.wordlists import read_stop_words, read_word_list, word_list_of_lines
from tests.helpers.word_lists import FORMS, KINDS, RIME, WORDS, A, B, C


def read(path, reader=lambda path: read_word_list(path, phrases=True)):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return reader(path), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(("text", "counts", "tags"), FORMS, ids=range(len(FORMS)))
def test_every_form_gives_its_entries_for_every_use(save, text, counts, tags):
    expected = (list(WORDS), list(counts), list(tags))
    assert read(save(text)) == (expected, "")
    assert read(text.splitlines(), lambda lines: word_list_of_lines(lines, "x")) == (expected, "")
    assert read(save(text), read_stop_words) == (list(WORDS), "")
    if "\t" in text or not re.search(
        f"{A}\\s(2.)?{B}.*{C}", text
    ):  # a lexicon takes that for a segmented corpus
        assert read(save(text), read_word_list) == (expected, "")


@pytest.mark.parametrize("separator", [" ", "\t", ","])
def test_several_tags_give_the_sum_and_the_commonest(save, separator):
    text = f"{A} v 8 vn 20 nnt 1\n{B} nz 5\niPhone nx 3 nz 1\n".replace(" ", separator)
    assert read(save(text)) == (([A, B, "iPhone"], [29, 5, 4], ["vn", "nz", "nx"]), "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{A}、iPhone 15、C++、5G", [A, "iPhone 15", "C++", "5G"]),
        (f"{A}, {B}, GPT-4, 360", [A, B, "GPT-4", "360"]),
        (f"{A} 30、{B} 5", [A, B]),
        (f"{A},{B} => {C}", [A, B, C]),
        (f"材料\t{A}、碳纳米管\n软件\t{B}、云监工", ["材料", A, "碳纳米管", "软件", B, "云监工"]),
    ],
)
def test_runs_of_mixed_words(save, text, words):
    assert read(save(text))[0].words == words


def test_a_key_of_an_input_method_may_give_several_words(save):
    text = "aaaa 工 恭恭敬敬\naaad 工期\naaar 工匠\naadn 慝 葚\naaff 工地\naagk 工事\n"
    assert read(save(text))[0].words == ["工", "恭恭敬敬", "工期", "工匠", "慝", "葚", "工地", "工事"]


@pytest.mark.parametrize(
    "words",
    [
        ["不怕一万，就怕万一", "一寸光阴一寸金，寸金难买寸光阴"],
        ["不怕一万，就怕万一", "云监工"],
        ["Mind, Brain and Tea", "Paris, Texas"],
        ["New York", "machine learning", "text mining"],
        ["维生素 C", "小米 Pro", "华为 Mate"],
        ["vivo 手机", "iPhone 手机壳"],
        ["1.5倍", "2.5倍", "3.5倍"],
        ["3.15晚会"],
        ["km/h", "TCP/IP", "元/kg", "A/B测试"],
        ["[微笑]", "[捂脸]"],
        ["23:59", "比例1:1", "4,200"],
        ["名称", "词语", "序号"],
        ["苹果（中国）有限公司", "《三体》"],
    ],
)
def test_words_that_hold_marks_stay_whole(save, words):
    assert read(save("\n".join(words))) == ((words, [None] * len(words), [None] * len(words)), "")
    for separator in " \t":
        assert read(save("".join(f"{word}{separator}7\n" for word in words)))[0].words == words


@pytest.mark.parametrize(
    ("text", "words", "warning"),
    [
        ("", [], "it holds no words"),
        ("# nothing\nword,count\n", [], "it holds no words"),
        ("[]", [], "it holds no words"),
        (RIME % "import_tables:\n  - cn/base\n", [], "imports are not read: name their files too (cn/base)"),
        (f"{A}\t5\n桂花\t3301s\n", [A, "桂花"], "line 2: the count '3301s' is not a number"),
        (f"{A}\t5\tn\n桂花\tl20\tn\n", [A, "桂花"], "line 2: the count 'l20' is not"),
        (f"桂花\t33o1\n{A}\t5\n", ["桂花", A], "line 1: the count '33o1' is not"),
        (f"桂花\tNaN\tn\n{A}\t5\tn\n", ["桂花", A], "line 1: the count 'NaN' is not"),
        (f"{A} 5\n桂花 33o1\n", [A, "桂花", "桂花 33o1"], "line 2: the count '33o1' is not"),
        (f"{A},5\n{B},6\n桂花,3301s\n", [A, B, "桂花"], "line 3: the count '3301s' is not"),
        (f"word,count,tag\n{A},#N/A,n\n", [A], "line 2: the count '#N/A' is not"),
        (f"{A} 材料\n{B} 软件\n", [A, B], "second column may hold words too"),
        (f"{A}：一种用了石墨烯的新式电池\n{B}：一个能回答问题的软件产品\n", [A, B], "second column may"),
        (f"{A}，{B}\n", [A, B, f"{A}，{B}"], "both the parts and the lines"),
        (
            "约翰 史密斯\n玛丽 居里\n",
            ["约翰", "史密斯", "约翰 史密斯", "玛丽", "居里", "玛丽 居里"],
            "both the parts",
        ),
        ("360 安全卫士\n58 同城\n", ["安全卫士", "360 安全卫士", "同城", "58 同城"], "lines are words too"),
        (f"graphene,石墨烯\nlark,{B}\n", ["graphene", "石墨烯", "lark", B], "both are read"),
        (f"{A}（材料）\n", [A, f"{A}（材料）"], "with and without"),
        (f"{A}\n{B}、{C}\n云监工\n", [A, f"{B}、{C}", "云监工"], "line 2: read as one word"),
        ("今天天气很好，我们一起去公园散步了。\n", ["今天天气很好，我们一起去公园散步了。"], "running text"),
    ],
)
def test_doubts_are_said(save, text, words, warning):
    entries, said = read(save(text))
    assert entries.words == words
    assert warning in said and "source.txt: " in said


def test_many_doubts_make_few_warnings_at_the_callers_line(save):
    with pytest.warns(UserWarning) as caught:
        Segmenter().load_user_dict(save("甲\t1\n" * 500 + "乙\t2x\n" * 50))
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert "line 503" in str(caught[2].message) and "47 more" in str(caught[2].message)


def test_the_form_is_told_from_the_whole_file(save):
    words = [chr(0x4E00 + number) + "电池" for number in range(3000)]
    text = "\n".join(words[:400] + [f"{word} {KINDS[number % 2]}" for number, word in enumerate(words[400:])])
    assert read(save(text))[0].words == words


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('的,和,了\n,\n"\n', ["的", "和", "了", ",", '"']),
        ("的 和 了 ， 。\n", ["的", "和", "了", "，", "。"]),
        ("的,\n和,\n,\n", ["的", "和", ","]),
        ('"的"\n"和"\n","\n""""\n"\n', ["的", "和", ",", '"']),
        ("的、和\n了\n是\n", ["的", "和", "了", "是"]),
        ("的,和,1,2,a\n", ["的", "和", "1", "2", "a"]),
        ("a,an,the\n", ["a", "an", "the"]),
        ("the of and\n", ["the", "of", "and"]),
        ("的 100\n, 90\n了 80\n", ["的", ",", "了"]),
        ('["的", ",", "\\""]', ["的", ",", '"']),
    ],
)
def test_stop_words(save, text, words):
    found, said = read(save(text), read_stop_words)
    assert not said and set(words) <= set(found)
    assert not any(map(str.isalpha, "".join(set(found) - set(words)).replace("的", "").replace("和", "")))


def test_a_list_of_marks_and_stop_words_is_taken_line_by_line(save):
    lines = [
        "[",
        '"',
        "#",
        "# #",
        ",",
        "1.",
        "2.",
        "//",
        "'s",
        "see also",
        "”，",
        "———",
        *"的了和是在就都而及与",
    ]
    assert read(save("\n".join(lines)), read_stop_words) == (lines, "")
    assert Segmenter(stop_words=save("的、了")).cut("我的书来了") == ["我", "书", "来"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('["石墨烯",\n"云雀" "助手"\n', "line 2: invalid JSON"),
        ("[" * 100_000, "nested deeper than the limit"),
        ('{"a":' * 20 + '["的"]' + "}" * 20, "nested deeper than the limit of 8"),
        ("[" + "[]," * 1_000_001 + "[]]", "more than the limit"),
        ('["\\ud800"]', "surrogate"),
        (json.dumps(["长" * 256]), "longer than 255"),
        ("---\nname: mine\n" + "词\tci\n" * 9, "no line `...` ends the Rime header"),
        ('<?xml version="1.0"?>\n<properties/>\n', "not a word list but XML"),
        ("<!DOCTYPE html>\n<html>\n", "not a word list but a web page"),
        ("{\\rtf1\\ansi\n", "rich text"),
    ],
    ids=range(10),
)
def test_what_cannot_be_a_list_is_refused(save, text, message):
    with pytest.raises(InputError, match=f"source.txt: .*{message}"):
        read_word_list(save(text), phrases=True)


def test_the_published_cases(shared, save):
    cases = [
        json.loads(line)
        for path in shared.glob("cases*.jsonl")
        for line in path.read_text("utf-8").splitlines()
    ]
    cases = [case for case in cases if case["kind"] == "dict_file"]
    assert cases
    for case in cases:
        segmenter = Segmenter()
        read(save(case["dict_text"].encode(case["dict_encoding"])), segmenter.load_user_dict)
        assert set(case["must_contain"]) <= set(segmenter.cut(case["text"])), case

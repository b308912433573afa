"""Each form gives its words, and a list that fits none or two is refused."""

import json
import warnings

import pytest

from fastseg import InputError, Segmenter, SettingError
from fastseg.files.wordlists import read_stop_words, read_word_list
from fastseg.files.wordlists.reading import entries_of, read_list
from fastseg.jieba.files import dictionary_rows
from tests.helpers.word_lists import CHOSEN, FORMS, RIME, WORDS, A, B, C


def read(path, reader=lambda path: entries_of(read_list(path, "user"))):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return reader(path), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(("text", "counts", "tags"), FORMS, ids=range(len(FORMS)))
def test_every_form_gives_its_entries_for_every_use(save, text, counts, tags):
    expected = (list(WORDS), list(counts), list(tags))
    assert read(save(text)) == (expected, "")
    assert read(save(text), read_stop_words) == (list(WORDS), "")
    if text.split() != list(WORDS) or "\t" in text:  # a lexicon takes that for a segmented corpus
        assert read(save(text), read_word_list) == (expected, "")


@pytest.mark.parametrize(("text", "form", "counts", "tags"), CHOSEN, ids=range(len(CHOSEN)))
def test_where_two_forms_fit_the_user_chooses(save, text, form, counts, tags):
    for use in "user", "lexicon":
        with pytest.raises(InputError, match=r"line 1: .*--list-form"):
            read_list(save(text), use)
        assert read_list(save(text), use, form=form).entries == (list(WORDS), list(counts), list(tags))
    assert dictionary_rows(save(text))


def test_a_refusal_shows_the_readings(save):
    with pytest.raises(
        InputError, match="word,tag gives '云计算'; tag,word gives '技术'; run gives '云计算' and"
    ):
        read_word_list(save("云计算 技术"))
    with pytest.raises(SettingError, match="unknown form of list 'csv'"):
        read_word_list(save("云计算 技术"), form="csv")


def test_the_drop_in_reads_as_jieba_does():
    pattern = pytest.importorskip("jieba").re_userdict
    for text in "云计算 技术", "①号线", "hello world", "360 安全卫士 3", "小米 14 Pro", "今天下雨，不去了。":
        word, count, tag = pattern.match(text).groups()
        assert dictionary_rows([text]) == [(word, count and int(count), tag and tag.strip())]
    for text in "银行\tyin xing\t0", "银行\t0\t1", "银行,0":
        assert read([text], dictionary_rows)[0] == [("银行", None, None)]
    assert dictionary_rows(["银行 0", "行长 0 n"]) == [("银行", 0, None), ("行长", 0, "n")]


@pytest.mark.parametrize(
    ("text", "entries"),
    [
        ("北京 大学 10 nt\n清华 大学 10 nt", [("北京 大学", 10, "nt"), ("清华 大学", 10, "nt")]),
        *(
            (f"松果 {tag}\n豆浆机 n", [("松果", None, tag), ("豆浆机", None, "n")])
            for tag in ("nt2", "Nb", "B-PER", "@")
        ),
        (
            "糖尿病 9 DIS\nHbA1c 3 LAB\n苹果 5 水果",
            [("糖尿病", 9, "DIS"), ("HbA1c", 3, "LAB"), ("苹果", 5, "水果")],
        ),
        (
            "云栖\u200b\n\u200e松果 3\n豆浆机\0\n",
            [("云栖", None, None), ("松果", 3, None), ("豆浆机", None, None)],
        ),
        (
            "云计算\t5\n如是说  40  NN\n大数据\t3",
            [("云计算", 5, None), ("如是说", 40, "NN"), ("大数据", 3, None)],
        ),
        ("词语,词频\n甲,2\n乙,3\n合计,5", [("甲", 2, None), ("乙", 3, None)]),
        ("糖尿病,DIS\n阿司匹林,drug", [("糖尿病", None, "DIS"), ("阿司匹林", None, "drug")]),
        ("如是 162 AD\n第一 9 OD\n个 3 M", [("如是", 162, "AD"), ("第一", 9, "OD"), ("个", 3, "M")]),
        ("ce'shi 测试 2, c's 1 ce's 1", [("测试", 2, None)]),
        (
            "歼20,300\niPhone 15,7\n云计算,5",
            [("歼20", 300, None), ("iPhone 15", 7, None), ("云计算", 5, None)],
        ),
        (RIME % "" + "#不是\tbu shi\n# no comment\n#号\thao\n", [("#号", None, None)]),
        (RIME % "columns: [text, code]\n" + "云计算\t9866\n", [("云计算", None, None)]),
    ],
)
def test_rows_with_one_right_reading(save, text, entries):
    for use in "user", "lexicon":
        assert list(zip(*read_list(save(text), use).entries, strict=True)) == entries


def test_rime_imports_its_tables(save):
    path = save(RIME % "import_tables:\n  - base\n" + f"{A}\n", "my.dict.yaml")
    with pytest.raises(InputError, match=r"no base\.dict\.yaml beside it"):
        read_word_list(path)
    save(RIME % "" + f"{B}\n", "base.dict.yaml")
    assert read_word_list(path).words == [A, B]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,云计算,2019,500\n2,大数据,2020,30", "line 1: '2019 or 500' is not a count"),
        ("名称,去年,今年\n云计算,20,500", "several columns may hold the counts"),
        ("30,云计算\n5,大数据", "may be counts or ids"),
        ("云计算 120\n大数据 1.450", r"line 2: the count 1\.450 may be 1450"),
    ],
)
def test_only_a_lexicon_needs_sure_counts(save, text, message):
    with pytest.raises(InputError, match=message):
        read_word_list(save(text))
    assert read(save(text))[0].words[0] == "云计算"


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
        (f"材料：{A}、碳纳米管\n软件：{B}、云监工", [A, "碳纳米管", B, "云监工"]),
    ],
)
def test_runs_of_mixed_words(save, text, words):
    assert read(save(text))[0].words == words


def test_a_key_of_an_input_method_may_give_several_words(save):
    text = "aaaa 工 恭恭敬敬\naaad 工期\naaar 工匠\naadn 慝 葚\naaff 工地\naagk 工事\n"
    assert read(save(text), lambda path: read_word_list(path, form="pinyin"))[0].words == [
        "工",
        "恭恭敬敬",
        "工期",
        "工匠",
        "慝",
        "葚",
        "工地",
        "工事",
    ]


@pytest.mark.parametrize(
    "words",
    [
        ["1,2-二氯乙烷", "1,3-丁二烯", "2,4-二硝基苯酚"],
        ["①号", "②号"],
        ["元/g", "米/s", "元/mg"],
        ["不怕一万，就怕万一", "云监工"],
        ["Mind, Brain and Tea", "Paris, Texas"],
        ["New York", "machine learning", "text mining"],
        ["维生素 C", "小米 Pro", "华为 Mate"],
        ["vivo 手机", "iPhone 手机壳"],
        ["豆浆机", "扫地机", "Pixel 8 Pro", "破壁机"],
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
        (f"{A}\t5\n桂花\t3301s\n", [A, "桂花"], "line 2: '3301s' is not a count"),
        (f"桂花\tNaN\tn\n{A}\t5\tn\n", ["桂花", A], "line 1: 'NaN' is not a count"),
        (f"{A},5\n{B},6\n桂花,3301s\n", [A, B, "桂花"], "line 3: '3301s' is not a count"),
        (f"word,count,tag\n{A},#N/A,n\n", [A], "line 2: '#N/A' is not a count"),
    ],
)
def test_a_user_word_needs_no_count(save, text, words, warning):
    entries, said = read(save(text))
    assert entries.words == words
    assert warning in said and "source.txt: " in said


def test_many_mistyped_counts_make_one_warning_at_the_callers_line(save):
    with pytest.warns(UserWarning, match="line 501.*49 more") as caught:
        Segmenter().load_user_dict(save("甲\t1\n" * 500 + "乙\t2x\n" * 50))
    assert [warning.filename for warning in caught] == [__file__]


def test_the_form_is_told_from_the_whole_file(save):
    words = [chr(0x4E00 + number) + "电池" for number in range(3000)]
    sorted_first = [f"{number}.号" for number in range(300)]
    assert read(save("\n".join(sorted_first + words)))[0].words == sorted_first + words
    with pytest.raises(InputError, match="several ways"):
        read(save("\n".join(words[:400] + [f"{word} 材料" for word in words[400:]])))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('的,和,了\n,\n"\n', ["的", "和", "了", ",", '"']),
        ("的 和 了 ， 。\n", ["的", "和", "了", "，", "。"]),
        ("的,\n和,\n,\n", ["的", "和", ","]),
        ('"的"\n"和"\n","\n""""\n"\n', ["的", "和", ",", '"']),
        ("一、\n二、\n三、\n", ["一、", "二、", "三、"]),
        ("the\nat home\nof course\nsuch a\n", ["the", "at home", "of course", "such a"]),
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
        ('["石墨烯",\n"云雀" "助手"\n', "invalid JSON: .* line 2"),
        ("[" * 100_000, "nested deeper than the limit"),
        ('{"a":' * 20 + '["的"]' + "}" * 20, "nested deeper than the limit of 8"),
        ("[" + "[1]," * 1_000_001 + "[]]", "more than the limit"),
        ('["\\ud800"]', "surrogate"),
        (json.dumps(["长" * 256]), "longer than 255"),
        ("---\nname: mine\n" + "词\tci\n" * 9, "no line `...` ends the Rime header"),
        ('<?xml version="1.0"?>\n<properties/>\n', "not a word list but XML"),
        ("<!DOCTYPE html>\n<html>\n", "a web page"),
        ("{\\rtf1\\ansi\n", "rich text"),
        ("今天天气很好，我们一起去公园散步了。\n", "running text"),
        ("今天 天气 很 好 ， 我们 去 公园 散步。\n", "running text"),
        ("苹果,水果\n香蕉,热带水果\n汽车,交通\n", "line 1: .* several ways"),
        ("不怕一万，就怕万一\n", "several ways"),
        ("松song果guo\n", "several ways"),
        ("云计算\n大数据、物联网\n区块链\n", "line 2: .* several ways"),
        ("词语,词频\n云计算,大数据,3\n", "line 2: it has more cells than the header"),
    ],
    ids=range(17),
)
def test_what_cannot_be_a_list_is_refused(save, text, message):
    with pytest.raises(InputError, match=f"source.txt: .*{message}"):
        read(save(text))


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

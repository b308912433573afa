import random

import pytest

from fastseg import InputError
from fastseg.io.arpa import read_arpa
from fastseg.io.sentences import read_corpus
from fastseg.io.wordlists import read_word_list
from fastseg.io.wordlists import reading as wordlist
from fastseg.scoring import score, score_tags


@pytest.fixture
def save(tmp_path):
    def save(text, name="source.txt"):
        (tmp_path / name).write_bytes(text.encode())
        return tmp_path / name

    return save


def entries(path, **how):
    return list(zip(*read_word_list(path, **how), strict=True))


@pytest.mark.parametrize("phrases", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "云计算 1200 n\n发布 2.5 v\n",
        "云计算\t1200\tn\r\n\r\n发布\t2.5\tv",
        "  云计算　１２００　n \n发布    2.5  v\n",
        "# my words\n########\n云计算 1.2e3 n  # new\n// and\n发布 2.5 v\n",
        "word,count,tag\n云计算,1200,n\n,,\n发布,2.5,v\n",
        '"词语","词频","词性"\n"云计算","1,200","n"\n"发布","2.5","v"\n',
        "sep=;\n云计算;1200;n;\n发布;2,5;v;\n",
        "Our terms\n\n,pos,word,note,freq\n0,n,云计算,new,1200\n1,v,发布,,2.5\n",
        "名称\t出现\t类别\n云计算\t1200\tn\n发布\t2.5\tv\n",
        "云计算\t1200 n\n发布 2.5\tv\n",
        "word freq tag\n云计算 n 1200\n发布，2.5，v\n",
    ],
)
def test_the_ways_to_write_a_word_list(save, text, phrases):
    assert entries(save(text), phrases=phrases) == [("云计算", 1200, "n"), ("发布", 2.5, "v")]


def test_no_word_is_taken_for_a_header_a_comment_or_two_cells(save):
    words = [
        "词语",
        "word",
        "#",
        "#include",
        "#话题#",
        "C#",
        "c++",
        ",",
        "，",
        "4,200",
        "17,092億",
        '"',
        "1998",
        "a,if",
    ]
    for first in range(len(words)):
        rotated = words[first:] + words[:first]
        assert read_word_list(save("\n".join(rotated))).words == rotated
        for separator in " \t":
            counted = "".join(f"{word}{separator}7\n" for word in rotated)
            assert entries(save(counted)) == [(word, 7, None) for word in rotated]


def test_user_words_may_hold_spaces(save):
    text = "New York\nNimbus 15 900 nz\nmachine learning\n凯特琳 nz\n阿司匹林 drug\n维生素 C\niPhone 15\t3\n"
    assert entries(save(text), phrases=True) == [
        ("New York", None, None),
        ("Nimbus 15", 900, "nz"),
        ("machine learning", None, None),
        ("凯特琳", None, "nz"),
        ("阿司匹林", None, "drug"),
        ("维生素 C", None, None),
        ("iPhone 15", 3, None),
    ]


@pytest.mark.parametrize(
    "row",
    [
        "苹果 many",
        "苹果 -5",
        "苹果 1e999",
        "苹果 nan",
        "苹果 1 2 3",
        "苹果\t1\t2",
        "苹果\t12x",
        "我们 喜欢 苹果",
    ],
)
def test_a_malformed_row_names_its_file_and_line(save, row):
    with pytest.raises(InputError, match=r"source\.txt: line 40003: "):
        read_word_list(save("word count\n\n" + "香蕉 3\n" * 40_000 + row))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("word,count,tag\n苹果,#N/A,n\n", "line 2: the count '#N/A' is not a number"),
        ('word,count\n"苹果\n",3\n', "line 2: a quoted cell goes on"),
        ("count,tag\n3,n\n", "line 1: the header names no column"),
    ],
)
def test_a_broken_table_is_not_misread(save, text, message):
    with pytest.raises(InputError, match=message):
        read_word_list(save(text), phrases=True)


def test_the_fast_rows_agree_with_the_full_parser(save, monkeypatch):
    def outcome(path):
        try:
            return entries(path, phrases=True)
        except InputError as error:
            return str(error)

    generator = random.Random(3)
    pieces = ["词", "ab", "n", "12", "0", " ", " ", "\t", "\n", "\n", "#", ",", '"', "　", "😀", "9" * 15]
    texts = ["".join(generator.choices(pieces, k=generator.randint(1, 9))) for _ in range(1000)]
    fast = [outcome(save(text)) for text in texts]
    monkeypatch.setattr(wordlist, "read_plain_rows", lambda text, start, *results: start)
    assert fast == [outcome(save(text)) for text in texts]


def test_public_word_lists_lose_nothing(shared):
    paths = [*shared.glob("data/sighan/*_training_words.utf8"), *shared.glob("data/words/thuocl-*")]
    assert paths
    for path in paths:
        rows = path.read_text(encoding="utf-8-sig").split("\n")
        assert read_word_list(path).words == [row.split("\t")[0].strip() for row in rows if row.strip()]


def test_corpus_formats_are_detected(save):
    assert list(read_corpus(save("时速 80 km/h\n\n 1/2　杯\n"))) == [
        (["时速", "80", "km/h"], None),
        (["1/2", "杯"], None),
    ]
    tagged = "20240101-01-001-001/m [城市/n 银行/n]nt [/w km/h/q ]/w //w\n"
    assert list(read_corpus(save(tagged))) == [(["城市", "银行", "[", "km/h", "]", "/"], list("nnwqww"))]
    assert list(read_corpus(save("a/b\n"), format="words")) == [(["a/b"], None)]
    rows = [("1-2", "学生们", "_"), ("1", "học sinh", "NOUN"), ("2", "#", "SYM"), ("2.1", "是", "AUX")]
    sentence = "# text = x\n" + "".join(f"{n}\t{word}\t_\t{tag}" + "\t_" * 6 + "\n" for n, word, tag in rows)
    assert list(read_corpus(save(sentence + "\n" + sentence))) == [(["học sinh", "#"], ["NOUN", "SYM"])] * 2
    with pytest.raises(InputError, match="line 6: expected the ten"):
        list(read_corpus(save(sentence + "3\t短\n")))
    with pytest.raises(InputError, match="line 2: expected word/tag, not '走'"):
        list(read_corpus(save("我/r 来/v\n你/r 走\n")))


ARPA = """\\data\\
ngram 1=2
ngram 2=1

\\1-grams:
-inf\t<s>\t-0.5
-1.25\t1998

\\2-grams:
-0.5\t<s> 1998

\\end\\
"""


def test_arpa(save):
    assert read_arpa(save(ARPA)) == {("<s>",): (-99, -0.5), ("1998",): (-1.25, 0), ("<s>", "1998"): (-0.5, 0)}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\\data\\", "", "not an ARPA"),
        ("\\end\\", "", "cut short"),
        ("-1.25", "nan", "line 7"),
        ("-1.25", "0.5", "line 7"),
        ("<s> 1998", "<s>", "line 10"),
        ("1=2", "1=3", "declares 3 1-grams"),
        ("2-grams", "3-grams", "line 9"),
    ],
)
def test_malformed_arpa(save, old, new, message):
    with pytest.raises(InputError, match=message):
        read_arpa(save(ARPA.replace(old, new)))


def test_scores_by_hand():
    # The first 好 of the prediction has the right text in the wrong place.
    gold = [["好人", "好", "事"], [], ["New York", "来"]]
    predicted = [["好", "人好", "事"], ["New York", " ", "来"]]
    assert score(gold, predicted, {"好", "事", "来"}) == pytest.approx((0.6, 0.6, 0.6, 0.4, 0.5, 2 / 3, 5, 5))
    assert score([["甲", "乙", "丙"]], [["甲", "乙丙"]])[:3] == pytest.approx((1 / 2, 1 / 3, 0.4))


def test_a_misprint_costs_only_its_word_but_other_text_is_refused():
    assert score([["我们", "今天", "出发"]], [["“", "我们", "今天", "出发"]])[:2] == (0.75, 1)
    with pytest.raises(InputError, match="sentence 2 is not the same"):
        score([["好"], ["我们", "出发"]], [["好"], ["下雨", "了"]])
    with pytest.raises(InputError, match="prediction ends after 1"):
        score([["好"], ["走"]], [["好"]])


def test_tag_scores_by_hand():
    gold = [[("我", "r"), ("爱", "v"), ("北京", "ns"), ("烤鸭", "n")]]
    predicted = [[("我", "r"), ("爱", "n"), ("北", "ns"), ("京", "j"), ("烤鸭", "n")]]
    assert score_tags(gold, predicted, {"我", "爱"}) == pytest.approx((4 / 6, 2 / 5, 2 / 4, 4 / 9, 1 / 2, 2))

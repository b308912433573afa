"""Rows of `word count tag`, as typed or exported."""

import random

import pytest

from fastseg import InputError
from fastseg.files.wordlists import read_word_list, reading
from fastseg.files.wordlists.reading import read_list

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def entries(path, use="lexicon"):
    return list(zip(*read_list(path, use).entries, strict=True))


@pytest.mark.parametrize("use", ["lexicon", "user", "jieba"])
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
        "云计算\t1200 n\n发布\t2.5 v\n",
        "word freq tag\n云计算 n 1200\n发布，2.5，v\n",
    ],
)
def test_the_ways_to_write_a_word_list(save, text, use):
    assert entries(save(text), use) == [("云计算", 1200, "n"), ("发布", 2.5, "v")]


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
    assert entries(save(text), "user") == [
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
        "苹果 -5",
        "苹果 1e999",
        "苹果\t1\t2",
        "苹果\t12x",
        "苹果\t水果",
    ],
)
def test_a_malformed_row_names_its_file_and_line(save, row):
    with pytest.raises(InputError, match=r"source\.txt: line 40003: "):
        read_word_list(save("word count\n\n" + "香蕉 3\n" * 40_000 + row))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('word,count\n"苹果\n",3\n', "line 2: a quoted cell goes on"),
        ("count,tag\n3,n\n", "the header names no column"),
    ],
)
def test_a_broken_table_is_not_misread(save, text, message):
    with pytest.raises(InputError, match=message):
        entries(save(text), "user")


def test_the_fast_rows_agree_with_the_full_parser(save, monkeypatch):
    def outcome(path):
        try:
            return entries(path, "user")
        except InputError as error:
            return str(error)

    generator = random.Random(3)
    pieces = [
        "词",
        "ab",
        "n",
        "Pro",
        "\u200b",
        "12",
        "0",
        " ",
        " ",
        "\t",
        "\n",
        "\n",
        "#",
        ",",
        '"',
        "　",
        "😀",
        "9" * 15,
    ]
    texts = ["".join(generator.choices(pieces, k=generator.randint(1, 9))) for _ in range(400)]
    fast = [outcome(save(text)) for text in texts]
    monkeypatch.setattr(reading, "read_plain_rows", lambda text, start, *results: start)
    assert fast == [outcome(save(text)) for text in texts]


def test_public_word_lists_lose_nothing(shared):
    paths = [*shared.glob("data/sighan/*_training_words.utf8"), *shared.glob("data/words/thuocl-*")]
    assert paths
    for path in paths:
        rows = path.read_text(encoding="utf-8-sig").split("\n")
        assert read_word_list(path).words == [row.split("\t")[0].strip() for row in rows if row.strip()]

"""A tiny corpus for the taggers' tests. The sentences are our own, and the PKU tags are model-labelled."""

import numpy as np

from fastseg.files.sentences import Sentence
from fastseg.tagging.dictionary import TAGS, WordTable
from fastseg.training.tagging.corpus import Corpus, Vocabulary
from fastseg.training.tagging.shipped import train_shipped

TEXT = """\
我们/r 在/p 北京/ns 学习/v 中文/nz 。/w
他们/r 在/p 上海/ns 研究/v 历史/n 。/w
这/r 项/q 研究/vn 很/d 重要/a 。/w
老师/n 的/u 工作/vn 很/d 辛苦/a 。/w
学生/n 在/p 图书馆/n 工作/v 。/w
我/r 买/v 了/u 3/m 本/q 书/n 。/w
她/r 买/v 了/u 一/m 束/q 花/n 。/w
他/r 花/v 了/u 25/m 元/q 。/w
王/nr 小明/nr 昨天/t 去/v 了/u 南京/ns 。/w
2021年/t ，/w 学校/n 用/v Linux/nx 。/w
中文/nz 的/u 学习/vn 不/d 难/a ！/w
你们/r 喜欢/v 图书馆/n 吗/y ？/w
"""
LINES = [[tuple(token.rsplit("/", 1)) for token in line.split()] for line in TEXT.splitlines()]
SENTENCES = [Sentence([word for word, _ in line], [tag for _, tag in line]) for line in LINES]
AWKWARD = [
    "",
    " ",
    "\r\n",
    "\0",
    "\ud800我\udfff",
    " 我们 在\t北京\n\n学习 ",
    "👨‍👩‍👧é𠀀𠀁",
    "见 https://example.com/a?b=1 和 3.14%",
    "学" * 300,
    "a" * 300,
]


def trained_source(copies, weight_bits, universal=()):
    """A tagger of the shipped design, trained on LINES."""
    lines = [[(word, tag.replace("nx", "eng")) for word, tag in line] for line in LINES]
    corpus = Corpus.of(lines * copies, Vocabulary())
    words = corpus.vocabulary.words
    listed = ["n2" if word == "历史" else "" for word in words]
    lists = WordTable(words, np.zeros((len(words), len(TAGS)), np.int32), listed, [""] * len(words))
    return train_shipped(corpus, lists, universal, weight_bits)

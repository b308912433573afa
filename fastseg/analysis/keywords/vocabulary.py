"""What keywords know of words before they read a text: rarities, and the words that say little."""

from __future__ import annotations

import functools

from fastseg.analysis import idf
from fastseg.analysis.keywords._candidates import ADJECTIVE, MODIFIER, NAME, NOTHING, NOUN, SUFFIX, VERB
from fastseg.analysis.keywords._vocabulary import BARRED, GENERIC, LISTED, Vocabulary
from fastseg.lexicon.stop_words import stop_words

# These are never keywords, but are not stop words: that list is Chinese, and holds no negating character.
_ENGLISH = (
    "about after again all also am an and any are as at be because been before being between both but by "
    "can could did do does each for from had has have he her here him his how if in into is it its just me "
    "more most my no nor not of off on one only or other our out over she should so some such than that the "
    "their them then there these they this those through to too under up us very was we were what when "
    "where which while who why will with would you your"
)
_CONTRACTIONS = ("'s", "'m", "'d", "'re", "'ve", "'ll", "n't")
_NOISE = "太 甚 can't won't ain't shan't cannot i'm i'd i've i'll let's br nbsp"
_LAUGHTER = ("hhh", "h"), ("haha", "ha"), ("hehe", "he"), ("emm", "m"), ("hmm", "m")
_WITH_NEGATING_CHARACTERS = (
    "不可以 不过 不但 不仅 不仅仅 不只 不光 不管 不论 不然 不如 不得不 无论 是否 否则 除非 非常 别的 别人 "
    "特别 分别 是不是 有没有 能不能 会不会 要不 要不是 而不是 差不多 不少"
)
# Writing on any subject has these, so a phrase that ends with one seldom names the subject.
_GENERIC = (
    "研究 分析 方法 结果 结论 目的 问题 影响 作用 情况 过程 基础 条件 特点 特征 关系 因素 意义 效果 现状 "
    "内容 方式 方案 措施 程度 角度 层面 领域 水平 原因 依据 参考 建议 对策 趋势 进展 手段 途径 思路 本文 "
    "该文 文章 文中 笔者 论文 作者 我国 人们 应用 发展 探讨 讨论 提出 表明 显示 采用 利用 运用 使用 介绍 "
    "具有 存在 发现 得到 实现 提高 建立 提供 主要 重要 不同 相关 有效 相应 基本 具体 明显 显著 变化 比较 "
    "部分 类型 对象 状况 前景 实验 试验 指标 认为 成为 取得 获得 给出 结合 解决 处理 增加 降低 对照组 "
    "观察组 治疗组 患者 理论 技术"
)
# PKU's tags and the Universal ones. Any other, such as a user's own, is taken for a noun's.
_TAGS = {
    NAME: "nr ns nt nz PROPN",
    MODIFIER: "b h Bg",
    SUFFIX: "k",
    VERB: "v vd Vg i t VERB",
    ADJECTIVE: "a ad Ag z ADJ",
    NOTHING: "c d e f m o p q r u w y Dg Mg Rg Tg ADP ADV AUX CCONJ DET INTJ NUM PART PRON PUNCT SCONJ",
}
_PARTS = {tag: part for part, tags in _TAGS.items() for tag in tags.split()}


@functools.lru_cache(16)
def parts_of(tags: tuple[str, ...]) -> bytes:
    """What a word of each tag may be in a phrase."""
    return bytes(_PARTS.get(tag, NOUN) for tag in tags)


def unlisted(unknown: float, counts: idf.Counts | None = None) -> Vocabulary:
    """One in which every word has the rarity `unknown`, until it is listed."""
    vocabulary = Vocabulary(unknown)
    english = " ".join([_NOISE, *(word + end for word in _ENGLISH.split() for end in ("", *_CONTRACTIONS))])
    laughter = [start + sound * count for count in range(12) for start, sound in _LAUGHTER]
    function_words = (counts or idf.read_bands()).function_words
    barred = [function_words, _WITH_NEGATING_CHARACTERS, english, english.replace("'", "’")]
    vocabulary.add(" ".join([*barred, *laughter, *stop_words()]), BARRED)
    vocabulary.add(_GENERIC, GENERIC)
    return vocabulary


@functools.cache
def shipped() -> Vocabulary:
    counts = idf.read_bands()
    vocabulary = unlisted(counts.unknown, counts)
    for weight, words in counts.bands:
        vocabulary.add(words, LISTED, weight)
    return vocabulary


def rarities_of(table: idf.Idf) -> Vocabulary:
    vocabulary = unlisted(table.unknown)
    for word, weight in table.weights.items():
        vocabulary.add(word, LISTED, weight, separator="\n")
    return vocabulary

"""From LAC's tags and spans to Peking University's tags on fastseg's words."""

from __future__ import annotations

import re
from collections import Counter

from lexicons.recipe.tags.lists import Lists

NAME_PART = "NAME_PART"  # not LAC's: a surname or a given name, parted on purpose
_RENAMED = {NAME_PART: "nr", "PER": "nr", "LOC": "ns", "ORG": "nt", "TIME": "t", "nw": "nz"}
# LAC lacks these of jieba's tags, or uses them less. Each replaces the tags of LAC that follow it.
_FINER = {
    "b": ("b", "a"),
    "z": ("z", "a ad vd"),
    "d": ("d", "ad vd"),
    "f": ("f", "u"),
    "s": ("s", "n f"),
    "r": ("r", "n a s t"),
    "j": ("j", "n nz nt vn"),
    "i": ("i", "n nz v vn vd a ad an d"),
    "l": ("l", "v vn vd a ad d c"),
    "o": ("o", "xc n v d a"),
    "e": ("e", "xc"),
    "y": ("y", "xc"),
}
_MORPHEMES = {
    "ng": {"n": "Ng"},
    "vg": {"v": "Vg"},
    "ag": {"a": "Ag"},
    "tg": {"t": "Tg", "n": "Tg"},
    "g": {"n": "Ng", "v": "Vg", "a": "Ag", "d": "Dg"},
}
# Frequent words on which LAC parts from the standard, model-labelled: (LAC's tags, the standard's): words.
_CORRECTED = {
    (
        "a ad d n r",
        "m",
    ): "很多 许多 众多 大量 少量 不少 好多 多少 大部分 一部分 一系列 多个 多种 多久 大批 少数 多数",
    ("f", "m"): "左右",
    ("r", "b"): "所有",
    ("a", "b"): "原 公共",
    ("f", "r"): "其中",
    ("u", "r"): "之一",
    ("d r p v", "c"): "同时 因为 由于 以便 从而 例如",
    ("r", "d"): "首先",
    ("d", "r"): "这么 那么 有时",
    ("d vd", "v"): "是否 无法 足以 难以",
    ("v", "p"): "至",
    ("u", "f"): "之前 之下 之上 之内 之外",
    ("ad d n", "f"): "最后",
    ("n", "Ng"): "时",
    ("v", "v"): "喝 补 怼 怂",  # free words, which jieba lists as bound
    ("n", "n"): "熵 板 汁 胸",
    ("n", "k"): "们 者",
    ("t", "Tg"): "今 昨",
    ("ns", "t"): "唐朝 宋朝 元朝 明朝 清朝 汉朝 秦朝",
    ("xc", "e"): "哦 噢 嗯 唉 哎 哇 喂 嘿 嗨 咦 哼 呵 哈",
}
_BY_WORD = {
    (word, old): new
    for (olds, new), words in _CORRECTED.items()
    for old in olds.split()
    for word in words.split()
}
_SURE_SURNAME_COUNT = 1500
_NUMBER = re.compile("第?[0〇○零一二三四五六七八九十百千万亿两几半数多余.%]+")
_NOMINAL = ("n", "vn", "an", "ns", "nt", "nz", "nr", "j", "a", "b", "Ng", "f", "s", "t", "m")
_SUFFIXES, _PREFIXES = ("们", "者", "式", "型", "化", "界"), ("非", "超", "准")


def whole_tag(word: str, lac: str, lists: Lists) -> str:
    """The tag of a word that LAC cuts as we do, or "" where it is not to be believed."""
    tag, listed = _RENAMED.get(lac, lac), lists.jieba.get(word, "i" if word in lists.idioms else "")
    kinds = lists.cedict.get(word, set())
    if (word, tag) in _BY_WORD:
        return _BY_WORD[word, tag]
    if word in lists.judged:
        return lists.judged[word]
    if (tag, listed, lists.cutword.get(word)) == ("a", "n", "nn") and len(word) > 1:
        return "n"
    if lac == NAME_PART:
        return "nr"
    if word in lists.own:
        own = lists.own[word]
        return tag if own in ("v", "a") and tag[:1] in ("v", "a") else own
    if len(word) == 1:
        if tag == "nr":
            is_sure = listed == "nr" or lists.surnames.get(word, 0) > _SURE_SURNAME_COUNT
            return tag if is_sure and lac == "PER" and lists.surname_length(word) else ""
        if tag in ("ns", "nt"):
            return "j"
        if listed in _MORPHEMES:
            tag = _MORPHEMES[listed].get(tag, tag)
        if listed not in ("b", "e", "o", "y"):
            listed = ""
    elif kinds == {"person"} and (tag[0] == "n" or not listed):
        return "nr"
    elif kinds == {"place"} and tag in ("nr", "nz"):
        return "ns"
    elif tag == "nr" and kinds and "person" not in kinds and listed[:2] != "nr":
        return "ns" if listed == "ns" and "proper" in kinds else ""
    elif lac == "nr" and not lists.surname_length(word):
        return ""  # LAC spells the tag so when it is unsure
    if listed in _FINER and tag in _FINER[listed][1].split() and (listed not in "il" or len(word) > 2):
        return listed
    return ("y" if len(word) == 1 else "e") if tag == "xc" else tag


def part_tag(word: str, lac: str, is_first: bool, usual: Counter[str], lists: Lists) -> str:
    """The tag of a word inside a longer one of LAC's, or "". `usual` is its tags where it stands alone."""
    outer = _RENAMED.get(lac, lac)

    def likeliest(tags: tuple[str, ...], least_share: float) -> str:
        tag = max(tags, key=usual.__getitem__)
        return tag if usual[tag] > least_share * usual.total() else ""

    if _NUMBER.fullmatch(word):
        return "m" if outer != "nr" else ""
    if word in lists.own or word in lists.judged:
        return lists.own.get(word) or lists.judged[word]
    if outer in ("m", "t", "r", "q") and not is_first:
        is_measure = lists.jieba.get(word) == "q" or likeliest(("q",), 0.01)
        return "q" if is_measure else likeliest(("n", "t", "f", "m", "Ng"), 0.2)
    if word in (_PREFIXES if is_first else _SUFFIXES) and outer in ("n", "nz", "a", "vn"):
        return "h" if is_first else "k"
    if outer == "nr":
        if len(word) == 1:
            return "nr" if is_first and lac == "PER" and lists.surname_length(word) else ""
        return likeliest(_NOMINAL, 0.5) if usual else "nr" * (word not in lists.jieba or is_first)
    if outer not in ("n", "ns", "nt", "nz", "s"):
        return ""
    if len(word) > 1 and (kinds := lists.cedict.get(word)) in ({"person"}, {"place"}):
        return "nr" if kinds == {"person"} else "ns"
    if outer in ("ns", "nt") and is_first and len(word) > 1 and word not in lists.cedict:
        return likeliest(("ns", "nt", "nz", "j"), 0.2) or ("ns" if outer == "ns" else "nz")
    return likeliest(_NOMINAL, 0.1) if usual else listed_tag(word, lists)


def listed_tag(word: str, lists: Lists) -> str:
    """For a word on which LAC is silent. jieba's list calls much a name that is none."""
    if _NUMBER.fullmatch(word):
        return "m"
    tag = lists.own.get(word) or lists.jieba.get(word, "i" if word in lists.idioms else "")
    is_safe = tag in ("n", "v", "vn", "a", "b", "z", "i", "l", "j", "d", "m", "r", "s", "f", "nz")
    return tag if word in lists.own or (is_safe and len(word) > 1) else ""

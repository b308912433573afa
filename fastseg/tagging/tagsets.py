"""From PKU tags, as the corpus and jieba spell them, to other tag sets."""

from __future__ import annotations

import functools
import itertools

from fastseg.lexicon.folding import fold_table

_CLASSES = {
    "ADJ": "a ag b bg z zg",
    "ADP": "p",
    "ADV": "d dg df ad vd",
    "AUX": "",
    "CCONJ": "c",
    "DET": "",
    "INTJ": "e o",
    "NOUN": "n ng an vn f s t tg q g",
    "NUM": "m mg mq",
    "PART": "u ud ug uj ul uv uz y yg h k",
    "PRON": "r rg rr rz",
    "PROPN": "nr nrt nrfg ns nt nz nw j",
    "PUNCT": "w",
    "SCONJ": "",
    "SYM": "x",
    "VERB": "v vg vi vq i l",
    "X": "eng nx",
}
UNIVERSAL_TAGS = tuple(_CLASSES)
# PKU gives a morpheme's tag a capital. Other capitals belong to other tag sets, where NT or M is not nt or m.
_MORPHEMES = {tag: tag.lower() for tag in ("Ag", "Bg", "Dg", "Mg", "Ng", "Rg", "Tg", "Vg", "Yg")}
_UNIVERSAL = {tag: name for name, tags in _CLASSES.items() for tag in (*tags.split(), name)}
_UNIVERSAL |= {tag: _UNIVERSAL[lower] for tag, lower in _MORPHEMES.items()}
# The closed classes that Universal Dependencies tells apart and the PKU set does not: (tags, class): words.
_CLOSED = {
    ("v", "AUX"): "是 为 能 能够 会 可 可以 可能 要 应 应该 应当 该 须 愿 愿意 肯 敢",
    ("d", "AUX"): "必须",
    ("u ug ul uz", "AUX"): "了 着 过",
    ("b", "DET"): "所有 整个",
    ("r rz", "DET"): "这 那 这些 那些 这个 那个 每 每个 各 各个 该 本 某 某些 任何 其他 其它 哪 哪些 哪个 另",
    ("c", "SCONJ"): "如果 假如 若 如 要是 因为 由于 虽然 虽 尽管 即使 只要 只有 除非 无论 不论 不管 既然",
    ("f", "ADP"): "上 下 中 里 内 外 前 后 间 之上 之下 之中 之内 之外 之前 之后 之间 以来",
}
# The classes among which context chooses, besides a tag's usual one: three at most.
_OTHER_CLASSES = {
    "a": "VERB NOUN ADV",
    "ad": "ADJ",
    "an": "ADJ",
    "b": "NOUN DET",
    "c": "SCONJ",
    "d": "AUX ADJ VERB",
    "f": "ADP ADJ",
    "i": "ADJ NOUN ADV",
    "j": "NOUN",
    "l": "NOUN ADJ ADV",
    "m": "ADJ ADV NOUN",
    "n": "PART",
    "Ng": "PART PROPN ADP",
    "ns": "NOUN",
    "nt": "NOUN",
    "nz": "NOUN",
    "p": "CCONJ",
    "q": "PART",
    "r": "DET ADV",
    "t": "ADV",
    "u": "AUX ADP",
    "v": "AUX NOUN ADP",
    "vd": "VERB",
    "vn": "VERB ADJ",
}
_JIEBA_PARTICLES = {"的": "uj", "了": "ul", "着": "uz", "过": "ug", "地": "uv", "得": "ud"}


@functools.cache
def closed_classes() -> dict[str, dict[str, str]]:
    """For each closed-class word, in both scripts, its class under each tag that it changes."""
    variants: dict[str, str] = {}
    for traditional, simplified in fold_table("script").items():
        variants[chr(simplified)] = variants.get(chr(simplified), "") + chr(traditional)
    table: dict[str, dict[str, str]] = {}
    for (tags, name), words in _CLOSED.items():
        for tag, word in itertools.product(tags.split(), words.split()):
            spellings = itertools.product(*(char + variants.get(char, "") for char in word))
            for spelling in map("".join, spellings):
                table.setdefault(spelling, {})[tag] = name
    return table


def to_universal(word: str, tag: str) -> str:
    """The Universal POS tag of a word. A Universal tag is kept; an unknown one, or whitespace, is X."""
    if tag == "x" and word.isspace():
        return "X"
    exceptions = closed_classes().get(word)
    return (exceptions and exceptions.get(tag)) or _UNIVERSAL.get(tag, "X")


def universal_choices(tag: str) -> list[str]:
    """The Universal tags that a word with this tag of the shipped tagger may take, the usual one first."""
    return [_UNIVERSAL.get(tag, "X"), *_OTHER_CLASSES.get(tag, "").split()]


def to_jieba(word: str, tag: str) -> str:
    """A tag of the shipped tagger as `jieba.posseg` spells it: x for w, ng for Ng, uj for 的 and so on."""
    if tag == "u":
        return _JIEBA_PARTICLES.get(word.translate(fold_table("script")), tag)
    if tag == "w":
        return "x"
    return _MORPHEMES.get(tag, tag)

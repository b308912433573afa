"""From PKU tags, as the corpus and jieba spell them, to other tag sets."""

from __future__ import annotations

import functools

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
_UNIVERSAL = {tag: name for name, tags in _CLASSES.items() for tag in tags.split()}
# PKU gives a morpheme's tag a capital. Other capitals belong to other tag sets, where NT or M is not nt or m.
_MORPHEMES = {tag: tag.lower() for tag in ("Ag", "Bg", "Dg", "Mg", "Ng", "Rg", "Tg", "Vg", "Yg")}
# The closed classes that Universal Dependencies tells apart and the PKU set does not.
_CLOSED = {
    ("VERB", "AUX"): "是 为 能 能够 会 可 可以 可能 要 应 应该 应当 该 须 愿 愿意 肯 敢",
    ("ADV", "AUX"): "必须",
    ("ADJ", "DET"): "所有 整个",
    ("PART", "AUX"): "了 着 过",
    ("PRON", "DET"): "这 那 这些 那些 这个 那个 每 每个 各 各个 该 本 某 某些 任何 其他 其它 哪 哪些 哪个 另",
    ("CCONJ", "SCONJ"): "如果 假如 若 如 要是 因为 由于 虽然 虽 尽管 即使 只要 只有 除非 无论 不论 不管 既然",
}
_REFINED = {(word, broad): fine for (broad, fine), words in _CLOSED.items() for word in words.split()}
_POSTPOSITIONS = set("上 下 中 里 内 外 前 后 间 之上 之下 之中 之内 之外 之前 之后 之间 以来".split())  # noqa: SIM905
_JIEBA_PARTICLES = {"的": "uj", "了": "ul", "着": "uz", "过": "ug", "地": "uv", "得": "ud"}


@functools.lru_cache(maxsize=1 << 14)
def to_universal(word: str, tag: str) -> str:
    """The Universal POS tag of a word. A Universal tag is kept; an unknown one, or whitespace, is X."""
    if tag in _CLASSES:
        return tag
    if word.isspace():
        return "X"
    broad = _UNIVERSAL.get(_MORPHEMES.get(tag, tag), "X")
    if tag == "y":  # the 了 that ends a sentence marks no aspect
        return broad
    word = word.translate(fold_table("script"))
    return "ADP" if tag == "f" and word in _POSTPOSITIONS else _REFINED.get((word, broad), broad)


def to_jieba(word: str, tag: str) -> str:
    """A tag of the shipped tagger as `jieba.posseg` spells it: x for w, ng for Ng, uj for 的 and so on."""
    if tag == "u":
        return _JIEBA_PARTICLES.get(word.translate(fold_table("script")), tag)
    if tag == "w":
        return "x"
    return _MORPHEMES.get(tag, tag)

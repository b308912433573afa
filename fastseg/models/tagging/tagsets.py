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
    "NOUN": "n ng an vn f s t tg q j g",
    "NUM": "m mg mq",
    "PART": "u ud ug uj ul uv uz y yg h k",
    "PRON": "r rg rr rz",
    "PROPN": "nr nrt nrfg ns nt nz nw",
    "PUNCT": "w",
    "SCONJ": "",
    "SYM": "x",
    "VERB": "v vg vi vq i l",
    "X": "eng nx",
}
_UNIVERSAL = {tag: name for name, tags in _CLASSES.items() for tag in (*tags.split(), name)}
# The closed classes that Universal Dependencies tells apart and the PKU set does not.
_CLOSED = {
    ("VERB", "AUX"): "是 为 能 能够 会 可 可以 可能 要 应 应该 应当 该 须 愿 愿意 肯 敢",
    ("PART", "AUX"): "了 着 过",
    ("PRON", "DET"): "这 那 这些 那些 这个 那个 每 每个 各 各个 该 本 某 某些 任何 其他 其它 哪 哪些 哪个 另",
    ("CCONJ", "SCONJ"): "如果 假如 若 如 要是 因为 由于 虽然 虽 尽管 即使 只要 只有 除非 无论 不论 不管 既然",
}
_REFINED = {(word, broad): fine for (broad, fine), words in _CLOSED.items() for word in words.split()}
_JIEBA_PARTICLES = {"的": "uj", "了": "ul", "着": "uz", "过": "ug", "地": "uv", "得": "ud"}


@functools.lru_cache(maxsize=1 << 14)
def to_universal(word: str, tag: str) -> str:
    """The Universal POS tag of a word. A Universal tag is kept; an unknown one, or whitespace, is X."""
    if tag in _CLASSES:
        return tag
    if word.isspace():
        return "X"
    broad = _UNIVERSAL.get(tag.lower(), "X")
    if tag == "y":  # the 了 that ends a sentence marks no aspect
        return broad
    return _REFINED.get((word.translate(fold_table("script")), broad), broad)


def to_jieba(word: str, tag: str) -> str:
    """A tag of the shipped tagger as `jieba.posseg` spells it: x for w, ng for Ng, uj for 的 and so on."""
    if tag == "u":
        return _JIEBA_PARTICLES.get(word.translate(fold_table("script")), tag)
    if tag == "w":
        return "x"
    return tag.lower() if tag in ("Ag", "Bg", "Dg", "Mg", "Ng", "Rg", "Tg", "Vg") else tag

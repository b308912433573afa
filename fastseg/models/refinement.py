"""The new words of a first segmentation, by the four rules in section 3 of Wu et al."""

from __future__ import annotations

import numpy as np

from fastseg.kernels.keymap import KeyMap, span_keys
from fastseg.models.units import Array, Units, word_spans
from fastseg.models.wordset import IS_WORD, LONGEST

_LONGEST_PLAIN = 6
_NAME_DOTS = frozenset(map(ord, "·•・‧"))
# The paper does not say how it knows a Chinese name. Ours is a common surname and one or two characters.
_SURNAMES = frozenset(
    tuple(map(ord, surname))
    for surname in (
        *"王李张刘陈杨黄赵吴周徐孙马朱胡郭何林罗郑梁谢宋唐许韩冯邓曹彭曾肖田董袁潘蒋蔡余杜叶程苏魏吕丁沈",
        *"姚卢姜崔钟谭陆汪范廖贾夏韦傅邹孟熊秦邱江尹薛阎雷侯陶贺顾毛郝龚邵钱戴孔汤",
        *("欧阳", "司马", "诸葛", "上官", "司徒", "皇甫", "慕容", "令狐", "夏侯"),
    )
)


def _is_chinese_name(word: tuple[int, ...]) -> bool:
    return word[:-1] in _SURNAMES or word[:-2] in _SURNAMES


def new_words(units: Units, cuts: Array, lexicon: KeyMap, pairs: KeyMap) -> tuple[Array, Array]:
    """The spans of the new words, once each. `pairs` has every two adjacent words of the training corpus."""
    starts, ends = word_spans(cuts)
    keys = span_keys(units.symbols, starts, ends)
    unknown = (lexicon.lookup(keys)[:, 0] & IS_WORD == 0) & (pairs.lookup(keys)[:, 0] == 0)
    chosen = np.flatnonzero(unknown & (ends - starts >= 2) & (ends - starts <= LONGEST))
    found = {}
    for index in chosen.tolist():
        word = tuple(units.symbols[starts[index] : ends[index]].tolist())
        if (len(word) <= _LONGEST_PLAIN or not _NAME_DOTS.isdisjoint(word)) and not _is_chinese_name(word):
            found[word] = index
    # Of two new words, one inside the other, only the longer stays.
    for word in list(found):
        for size in range(2, len(word)):
            for first in range(len(word) - size + 1):
                found.pop(word[first : first + size], None)
    kept = list(found.values())
    return starts[kept], ends[kept]

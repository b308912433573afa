"""The new words of a first segmentation, by the four rules in section 3 of Wu et al."""

from __future__ import annotations

Word = tuple[int, ...]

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


def _is_chinese_name(word: Word) -> bool:
    return word[:-1] in _SURNAMES or word[:-2] in _SURNAMES


def new_words(unknown: set[Word]) -> set[Word]:
    """The decoder has applied rules 2 and 4: `unknown` has no word of the lexicon, and no two adjacent words
    of the training corpus."""
    found = {
        word
        for word in unknown
        if (len(word) <= _LONGEST_PLAIN or not _NAME_DOTS.isdisjoint(word)) and not _is_chinese_name(word)
    }
    # Of two new words, one inside the other, only the longer stays.
    sizes = set(map(len, found))
    return found - {
        word[first : first + size]
        for word in found
        for size in sizes
        if size < len(word)
        for first in range(len(word) - size + 1)
    }

"""The words that say little of what a text is about."""

from __future__ import annotations

import functools
import os

from fastseg.lexicon.shipped import DATA_FOLDER

# These two are never keywords, but are not stop words: the list is Chinese, and a negation turns a sentiment.
ENGLISH_FUNCTION_WORDS = (
    "about after again all also am an and any are as at be because been before being between both but by "
    "can could did do does each for from had has have he her here him his how if in into is it its just me "
    "more most my no nor not of off on one only or other our out over she should so some such than that the "
    "their them then there these they this those through to too under up us very was we were what when "
    "where which while who why will with would you your"
)
NEGATIONS = (
    "不是 不会 不能 不要 不用 不可 不可以 不得 不必 不再 不太 不够 不过 不但 不仅 不仅仅 不只 不光 "
    "不管 不论 不然 不如 不得不 没有 没什么 没法 无法 无论 无需 并非 并不 并未 从未 从不 尚未 未能 "
    "未必 毫无 绝不 是否 否则 除非 非常 别的 别人 特别 分别 是不是 有没有 能不能 会不会 要不 要不是 "
    "而不是 也不 都不 还没 差不多 不少"
)


@functools.cache
def stop_words() -> frozenset[str]:
    with open(os.path.join(DATA_FOLDER, "stop-words.txt"), encoding="utf-8") as file:
        return frozenset(word for line in file if not line.startswith("#") for word in line.split())

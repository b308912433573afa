"""jieba.finalseg. fastseg has no second model for unknown words, so this is the usual cut."""

from __future__ import annotations

from collections.abc import Iterator

from fastseg import jieba
from fastseg.jieba.tokenizer import Text


def cut(sentence: Text) -> Iterator[str]:
    return jieba.dt.cut(sentence)


def add_force_split(word: Text) -> None:
    jieba.dt.del_word(word)

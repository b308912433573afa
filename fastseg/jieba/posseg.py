"""jieba.posseg: words with part-of-speech tags, by fastseg's tagger."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from fastseg import jieba
from fastseg.jieba._pairs import compact, other_attributes
from fastseg.jieba.tokenizer import Text, Tokenizer

__all__ = ["POSTokenizer", "cut", "dt", "initialize", "lcut", "pair"]

# Libraries match with these. Tagging does not, so replacing one changes nothing.
re_han_detail = re.compile(r"([\u4e00-\u9fd5]+)")
re_skip_detail = re.compile(r"([.0-9]+|[a-zA-Z0-9]+)")
re_han_internal = re.compile(r"([\u4e00-\u9fd5a-zA-Z0-9+#&._]+)")
re_skip_internal = jieba.re_skip_default
re_eng = re.compile(r"[a-zA-Z0-9]+")
re_num = re.compile(r"[.0-9]+")


@compact
class pair:
    """A word and its tag, `flag`. It unpacks as two values and sorts by the word."""

    if TYPE_CHECKING:

        def __iter__(self) -> Iterator[str]: ...
    else:
        __slots__ = ()

    def __init__(self, word: str, flag: str) -> None:
        self.word, self.flag = word, flag

    def __getstate__(self) -> dict[str, Any]:
        return {"word": self.word, "flag": self.flag} | other_attributes(self)

    __dict__ = property(__getstate__)  # type: ignore[assignment]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            setattr(self, name, value)

    def __str__(self) -> str:
        return f"{self.word}/{self.flag}"

    def __repr__(self) -> str:
        return f"pair{tuple(self)}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, pair) and (self.word, self.flag) == (other.word, other.flag)

    def __lt__(self, other: pair) -> bool:
        return self.word < other.word

    def __hash__(self) -> int:
        return hash((self.word, self.flag))

    def encode(self, arg: str) -> bytes:
        return str(self).encode(arg)


class _WordTags(Mapping[str, str]):
    """Each known word's tag: the one that was given for it, or else the tagger's for the word alone."""

    def __init__(self, tokenizer: Tokenizer) -> None:
        self._tokenizer = tokenizer

    def __getitem__(self, word: str) -> str:
        words, added = self._tokenizer.FREQ, self._tokenizer.user_word_tag_tab
        if word not in words:
            raise KeyError(word)
        return words.reader.lone_tag(jieba.strdecode(word), added, words.tags)

    def __iter__(self) -> Iterator[str]:
        return iter(self._tokenizer.FREQ)

    def __len__(self) -> int:
        return len(self._tokenizer.FREQ)


class POSTokenizer:
    """Tags the words of a Tokenizer, whose other methods it passes on."""

    def __init__(self, tokenizer: Tokenizer | None = None) -> None:
        self.tokenizer = Tokenizer() if tokenizer is None else tokenizer

    def __repr__(self) -> str:
        return f"<POSTokenizer tokenizer={self.tokenizer!r}>"

    def __getattr__(self, name: str) -> Any:
        if name == "tokenizer" or name.startswith("_"):  # unpickling asks before there is one
            raise AttributeError(name)
        return getattr(self.tokenizer, name)

    @property
    def word_tag_tab(self) -> Mapping[str, str]:
        """The words and their tags, to read only."""
        return _WordTags(self.tokenizer)

    def makesure_userdict_loaded(self) -> None:
        """Nothing to do: an added word's tag takes effect at once."""

    def cut(self, sentence: Text, HMM: bool = True) -> Iterator[pair]:
        """A tag given with an added word wins, and then one in the word list of `set_dictionary`."""
        yield from _pairs(self.tokenizer, sentence, HMM)

    def lcut(self, sentence: Text, HMM: bool = True) -> list[pair]:
        if type(self) is not POSTokenizer:  # as in jieba, it goes through a subclass's `cut`
            return list(self.cut(sentence) if HMM else self.cut(sentence, HMM))
        return _pairs(self.tokenizer, sentence, HMM)


def _pairs(tokenizer: Tokenizer, sentence: Text, guesses: bool) -> list[pair]:
    words = tokenizer.FREQ if tokenizer._loaded is None else tokenizer._loaded  # the property costs a call
    return words.reader.pairs(sentence, guesses, tokenizer.user_word_tag_tab, words.tags)


dt = POSTokenizer(jieba.dt)
initialize = jieba.dt.initialize


def cut(sentence: Text, HMM: bool = True, use_paddle: bool = False) -> Iterator[pair]:
    return dt.cut(sentence, HMM)


def lcut(sentence: Text, HMM: bool = True, use_paddle: bool = False) -> list[pair]:
    return dt.lcut(sentence, HMM)

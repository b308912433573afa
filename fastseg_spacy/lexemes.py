"""Sets up a vocabulary's attributes of words for Chinese: right in both scripts, and quick for a new word."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from spacy.attrs import IS_STOP, LIKE_NUM
from spacy.lang import lex_attrs
from spacy.vocab import Vocab

from fastseg.lexicon.folding import fold_table
from fastseg_spacy._han import HanGetter
from fastseg_spacy.numbers import LikeNumber

# Those of spaCy's getters to which one Chinese character is like another.
_BY_CLASS = (
    *("lower", "word_shape", "like_email", "like_url", "is_punct", "is_ascii", "is_currency"),
    *("is_alpha", "is_digit", "is_lower", "is_upper", "is_title", "is_space"),
    *("is_bracket", "is_quote", "is_left_punct", "is_right_punct", "get_lang"),
)
_TO_SIMPLIFIED = fold_table("script")
_TRADITIONAL = frozenset(map(chr, _TO_SIMPLIFIED))
_SAMPLES = ["中" * length for length in range(1, 9)]


class IsStop:
    """The vocabulary's own test, of the word or its Simplified form. It is pickled with the vocabulary."""

    def __init__(self, usual: Callable[[str], bool]) -> None:
        self.usual = usual

    def __call__(self, word: str) -> bool:
        if _TRADITIONAL.isdisjoint(word):
            return self.usual(word)
        return self.usual(word) or self.usual(word.translate(_TO_SIMPLIFIED))


def prepare(vocab: Vocab) -> None:
    """For the words already in the vocabulary, and those to come. Getters of the user's own stay in use."""
    getters: dict[int, Any] = vocab.lex_attr_getters  # type: ignore[attr-defined]
    if not isinstance(getters.get(LIKE_NUM), LikeNumber):
        vocab.add_flag(LikeNumber(getters.get(LIKE_NUM)), LIKE_NUM)
    if IS_STOP in getters and not isinstance(getters[IS_STOP], IsStop):
        getters[IS_STOP] = is_stop = IsStop(getters[IS_STOP])
        for lexeme in vocab:  # not add_flag, which would undo what the user has set on a word
            if is_stop(lexeme.text) and not is_stop.usual(lexeme.text):
                lexeme.is_stop = True
    by_class = [getattr(lex_attrs, name, None) for name in _BY_CLASS]
    for attribute, getter in getters.items():
        if getter is not None and getattr(getter, "func", getter) in by_class:  # get_lang is in a partial
            answers = (None if getter(word) == word else getter(word) for word in _SAMPLES)
            getters[attribute] = HanGetter(getter, tuple(answers)).get

"""Compiles word lists, segmented corpora and ARPA models into a lexicon file."""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import language_model
from fastseg.compiler.assembly import Parts, assemble
from fastseg.compiler.categories import categorize
from fastseg.compiler.class_model import class_counts
from fastseg.compiler.language_model import PSEUDO_WORDS, Ngrams
from fastseg.compiler.vocabulary import Vocabulary, fold_words
from fastseg.errors import InputError, SettingError
from fastseg.files.arpa import read_arpa
from fastseg.files.sentences import Sentence, read_corpus
from fastseg.files.wordlists import WordList, read_word_list
from fastseg.lexicon import container
from fastseg.lexicon.folding import DEFAULT_FOLDS, fold_names, fold_table
from fastseg.limits import MAX_JUMP_DEPTH, MAX_WORD_LENGTH

Path = str | os.PathLike[str]
Arpa = Mapping[tuple[str, ...], tuple[float, float]]
DEFAULT_JUMP_DEPTH = 4
_LEAST_COUNT = 0.1  # a listed word stays possible even with a count of 0


class Listed(NamedTuple):
    """The rows of several word lists, folded."""

    words: list[str]
    counts: NDArray
    tags: list[str | None]

    @classmethod
    def of(cls, word_lists: Sequence[WordList], fold: Sequence[str]) -> Listed:
        chain = itertools.chain.from_iterable
        words = list(chain(rows.words for rows in word_lists))
        counts = list(chain(rows.counts for rows in word_lists))
        tags = list(chain(rows.tags for rows in word_lists))
        return cls(
            fold_words(words, fold),
            np.nan_to_num(np.array(counts, float), nan=1).clip(_LEAST_COUNT, 1e18),
            tags,
        )


def compile_lexicon(
    output: Path,
    word_lists: Iterable[Path] = (),
    corpora: Iterable[Path] = (),
    arpa: Path | None = None,
    order: int | None = None,
    fold: str | Iterable[str] = DEFAULT_FOLDS,
    jump_depth: int = DEFAULT_JUMP_DEPTH,
    encoding: str | None = None,
    errors: str = "strict",
) -> None:
    """With `arpa`, its scores stand and the other sources only add words."""
    fold, word_lists, corpora = fold_names(fold), list(word_lists), list(corpora)
    if order not in (None, 1, 2, 3):
        raise SettingError(f"the order must be 1, 2 or 3, not {order}")
    if not 0 <= jump_depth <= MAX_JUMP_DEPTH:
        raise SettingError(f"the jump depth must be from 0 to {MAX_JUMP_DEPTH}, not {jump_depth}")
    listed = Listed.of([read_word_list(path, encoding=encoding, errors=errors) for path in word_lists], fold)
    sentences = [
        sentence for path in corpora for sentence in read_corpus(path, encoding=encoding, errors=errors)
    ]
    model = read_arpa(arpa, encoding=encoding, errors=errors) if arpa else None
    paths = [os.fspath(path) for path in (*word_lists, *corpora, *([arpa] if arpa else []))]
    parts = gather(
        listed, sentences, fold, [os.path.basename(path) for path in paths], order, jump_depth, model
    )
    if not len(parts.vocabulary):
        raise InputError(f"{', '.join(paths) or 'no source given'}: no words to compile")
    container.write(output, *assemble(parts))


def is_storable(word: str) -> bool:
    return len(word) <= MAX_WORD_LENGTH and word.split() == [word]


def gather(
    listed: Listed,
    sentences: Sequence[Sentence],
    fold: Sequence[str],
    sources: Sequence[str],
    order: int | None = None,
    jump_depth: int = DEFAULT_JUMP_DEPTH,
    arpa: Arpa | None = None,
    characters: Iterable[int] = (),
) -> Parts:
    tokens = fold_words([word for sentence in sentences for word in sentence.words], fold)
    if arpa:
        arpa = _folded_arpa(arpa, fold)
    found = set(tokens).union({word for key in arpa or () for word in key}.difference(PSEUDO_WORDS))
    vocabulary = Vocabulary([*listed.words, *filter(is_storable, found)], jump_depth, characters)
    listed_ids, size = vocabulary.ids_of(listed.words), len(vocabulary) + len(PSEUDO_WORDS)
    if arpa:
        model = _arpa_model(arpa, vocabulary, order or min(max(map(len, arpa)), 3))
    else:
        stream = token_stream(vocabulary, tokens, [len(sentence.words) for sentence in sentences])
        lengths = range(2, (order or (2 if sentences else 1)) + 1)
        model = language_model.estimate(
            np.bincount(listed_ids, listed.counts, size),
            np.bincount(stream, minlength=size),
            [language_model.count_ngrams(stream, length, len(vocabulary)) for length in lengths],
        )
    tags = (tag for sentence in sentences for tag in sentence.tags or [""] * len(sentence.words))
    tagged = ((token, tag) for token, tag in zip(tokens, tags, strict=True) if tag)
    categories = categorize(vocabulary, listed_ids, listed.tags, tagged)
    return Parts(vocabulary, fold, categories, model, class_counts(sentences), sources)


def token_stream(vocabulary: Vocabulary, tokens: Sequence[str], sentence_lengths: Sequence[int]) -> NDArray:
    """The ids of folded tokens, with <s> and </s> around each sentence."""
    start, end, unknown = range(len(vocabulary), len(vocabulary) + 3)
    ids = np.array([vocabulary.ids.get(token, unknown) for token in tokens], np.int64)
    borders = np.cumsum([0, *sentence_lengths])
    return np.insert(ids, np.repeat(borders, 2)[1:-1], np.tile([start, end], len(sentence_lengths)))


def _folded_arpa(arpa: Arpa, fold: Sequence[str]) -> Arpa:
    """Where folding makes two n-grams one, the likelier stays."""
    table = fold_table(fold)
    folded: dict[tuple[str, ...], tuple[float, float]] = {}
    for words, values in arpa.items():
        key = tuple("<unk>" if word == "<UNK>" else word.translate(table) for word in words)
        folded[key] = max(values, folded.get(key, values))
    return folded


def _arpa_model(arpa: Arpa, vocabulary: Vocabulary, order: int) -> list[Ngrams]:
    ids = vocabulary.ids | {word: len(vocabulary) + index for index, word in enumerate(PSEUDO_WORDS)}
    entries = {
        tuple(map(ids.__getitem__, key)): values for key, values in arpa.items() if ids.keys() >= set(key)
    }
    return language_model.from_arpa(entries, len(vocabulary) + len(PSEUDO_WORDS), order)

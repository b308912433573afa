"""Trains a lexicon with an edge model from a segmented corpus."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.assembly import Parts, assemble
from fastseg.compiler.edge_weights import EdgeWeights
from fastseg.compiler.lexicon import Listed, entries_of, gather
from fastseg.compiler.vocabulary import code_points, fold_words
from fastseg.errors import InputError, SettingError
from fastseg.files.sentences import Sentence, had_space
from fastseg.files.wordlists import WordList
from fastseg.lexicon import container
from fastseg.lexicon.container import Container
from fastseg.lexicon.folding import DEFAULT_FOLDS, fold_names
from fastseg.lexicon.mapped import Lexicon
from fastseg.segmenter import Segmenter
from fastseg.training.lexicons._perceptron import Perceptron
from fastseg.training.lexicons.edge_features import FOLDS, Features, blank_weights

Report = Callable[[str], None]
SINGLE, BEGIN, END, MIDDLE = range(4)
_SENTENCE_ENDS = frozenset("。！？")
_LONG_SENTENCE = 300  # characters; a longer one is cut at its next sentence end
_LONGEST_SENTENCE = 2000


class Settings(NamedTuple):
    epochs: int = 10
    seed: int = 1
    rate: float = 0.1
    feature_dropout: float = 0.1
    word_dropout: float = 0.03
    least_pair_count: int = 1  # a rarer bigram gets no features
    least_pair_weight: int = 3  # a bigram whose integer weights are all smaller is left out


class Labelled(NamedTuple):
    """Sentences end to end."""

    text: str
    starts: NDArray
    labels: NDArray

    @classmethod
    def of(cls, sentences: Sequence[list[str]]) -> Labelled:
        lengths = np.array([len(word) for words in sentences for word in words], np.int64)
        ends = np.cumsum(lengths)
        labels = np.full(lengths.sum(), MIDDLE, np.uint8)
        labels[ends - lengths] = BEGIN
        labels[ends - 1] = np.where(lengths == 1, SINGLE, END)
        starts = np.append(0, ends)[np.cumsum([0, *map(len, sentences)])]
        return cls("".join(map("".join, sentences)), starts, labels)


def train_edges(
    output: str | os.PathLike[str],
    sentences: Sequence[Sentence],
    *,
    word_lists: Sequence[WordList] = (),
    dev: Sequence[Sentence] | None = None,
    epochs: int = Settings().epochs,
    seed: int = 1,
    fold: str | Sequence[str] = DEFAULT_FOLDS,
    sources: Sequence[str] = (),
    report: Report | None = None,
) -> None:
    if not any(sentence.words for sentence in sentences):
        raise InputError(f"{', '.join(sources) or 'the corpus'}: no words to train on")
    if epochs < 1:
        raise SettingError(f"epochs must be 1 or more, not {epochs}")
    fold = fold_names(fold)
    listed = Listed.of(word_lists, fold)
    parts = gather(listed, sentences, fold, sources)
    weights = learn(parts, listed, sentences, dev or (), Settings(epochs, seed), report)
    container.write(
        output, *assemble(parts._replace(edges=weights, entries=entries_of(word_lists, sentences)))
    )


def learn(
    parts: Parts,
    listed: Listed,
    sentences: Sequence[Sentence],
    dev: Sequence[Sentence],
    settings: Settings,
    report: Report | None = None,
) -> EdgeWeights:
    """Weights for the words and characters that `parts` already has."""
    training = list(_as_written(sentences))
    labelled = Labelled.of([*training, *_as_written(dev)])
    count, total = len(training), len(labelled.starts) - 1
    folded = fold_words([labelled.text[: labelled.starts[count]]], parts.fold)[0]
    blank = blank_weights(parts.vocabulary, folded, labelled.starts[: count + 1], settings.least_pair_count)
    meta, sections = assemble(parts._replace(edges=blank))
    perceptron = Perceptron(
        Segmenter(Lexicon(Container.from_sections(meta, sections))), settings.seed % 2**63
    )
    perceptron.rate = settings.rate
    perceptron.feature_dropout, perceptron.word_dropout = settings.feature_dropout, settings.word_dropout
    perceptron.use_text(code_points(labelled.text), labelled.starts, labelled.labels)

    # Neighbouring sentences share their rare words, so a fold is a stretch of the corpus.
    folds = np.append(np.arange(count) * FOLDS // count, np.full(total - count, FOLDS)).astype(np.uint8)
    matches = np.zeros((len(parts.vocabulary), FOLDS + 1), np.int32)
    perceptron.count_matches(folds[:count], matches)
    tokens = fold_words([word for words in training for word in words], parts.fold)
    token_folds = np.repeat(folds[:count], [len(words) for words in training])
    features = Features(parts.vocabulary, sections, listed, tokens, token_folds, matches)
    perceptron.use_features(*features.tables())

    weights, squares, delays = (np.zeros(features.size, np.float32) for _ in range(3))
    generator = np.random.default_rng(settings.seed % 2**63)
    for epoch in range(1, settings.epochs + 1):
        perceptron.run(generator.permutation(count), folds, weights, squares, delays)
        average = weights - delays / np.float32(max(perceptron.progress, 1e-9))
        message = f"epoch {epoch}/{settings.epochs}"
        if total > count:
            right, guessed = perceptron.run(np.arange(count, total), folds, average)
            gold = np.isin(labelled.labels[labelled.starts[count] :], (SINGLE, END)).sum()
            message += f": dev F1 {200 * right / (guessed + gold):.2f}"
        if report:
            report(message)
    return features.export(average, settings.least_pair_weight)


def _as_written(sentences: Sequence[Sentence]) -> Iterator[list[str]]:
    """The tokens of the raw text: Latin words and numbers get back the space between them."""
    for sentence in sentences:
        words: list[str] = []
        size = 0
        for word in sentence.words:
            if words and had_space(words[-1], word):
                words.append(" ")
            words.append(word.replace("\n", " "))
            size += len(word) + 1
            if size > (_LONG_SENTENCE if word in _SENTENCE_ENDS else _LONGEST_SENTENCE):
                yield words
                words, size = [], 0
        if words:
            yield words

"""Training Ng and Low's three maximum entropy taggers."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from fastseg.errors import InputError, SettingError
from fastseg.files.atomic import replacing
from fastseg.files.sentences import Sentence
from fastseg.lexicon.folding import DEFAULT_FOLDS
from fastseg.models.pos import KINDS, features
from fastseg.models.pos._beam import NO_LABEL, history_keys
from fastseg.models.pos.maxent import places
from fastseg.models.units import Array, word_spans
from fastseg.models.wordset import word_set
from fastseg.training.loglinear import fit_maxent
from fastseg.training.maxent import boundary_tags, train_maxent
from fastseg.training.recipe import Recipe

MOST_TAGS = 1000  # more means that the second field is not a tag


def _flatten(sentences: Sequence[Sentence]) -> tuple[list[str], list[str]]:
    """All the words and their tags, with a line break after each sentence."""
    words: list[str] = []
    tags: list[str] = []
    for number, sentence in enumerate(sentences, 1):
        if sentence.tags is None or len(sentence.tags) != len(sentence.words):
            raise InputError(
                f"sentence {number} of the corpus lacks tags: a tagger needs word/tag or CoNLL-U"
            )
        words += [*sentence.words, "\n"]
        tags += [*sentence.tags, ""]
    return words, tags


def _histories(labels: Array, cuts: Array, stops: Array) -> Array:
    """For each unit, the keys of the labels that come before its word."""

    def preceding(values: Array) -> Array:
        return np.where(np.roll(stops, 1), NO_LABEL, np.roll(values, 1)).astype(np.uint32)

    starts, ends = word_spans(cuts)
    first = np.repeat(starts, ends - starts)
    last = preceding(labels)
    return history_keys(preceding(last)[first], last[first])


def train_tagger(
    kind: str,
    output: str | os.PathLike[str],
    sentences: Iterable[Sentence],
    *,
    fold: Sequence[str] = DEFAULT_FOLDS,
    factoids: bool = True,
    cutoff: int = 2,
    iterations: int | None = None,
    l2: float = 0.5,
    seed: int = 1,
    sources: Sequence[str] = (),
    report: Callable[[str], None] | None = None,
    segmenter: bytes | None = None,
) -> None:
    """Train a tagger on sentences with any tag set, and write it to `output`.

    pos-word and pos-char also train a maxent segmenter on the same sentences, unless `segmenter` is the file
    of one that was trained with the same `fold`. `iterations` and `l2` are for the tagger alone.
    """
    if kind not in KINDS:
        raise SettingError(f"unknown kind of tagger {kind!r}: choose one of {', '.join(KINDS)}")
    recipe = Recipe(False, fold, factoids, seed, sources, report or Recipe().report)
    sentences = list(sentences)
    words, word_tags = _flatten(sentences)
    units, cuts, indexes = features.read_words(recipe.reader, words)
    if not len(cuts):
        raise InputError("the corpus has no words: give a sentence of word/tag on each line, or CoNLL-U")
    word_tags = [word_tags[index] for index in indexes.tolist()]
    numbers = {tag: number for number, tag in enumerate(sorted(set(word_tags)))}
    if len(numbers) > MOST_TAGS:
        raise InputError(f"the corpus has {len(numbers):,} different tags, and the limit is {MOST_TAGS:,}")
    labels = np.array([numbers[tag] for tag in word_tags], np.int32)
    starts, ends = word_spans(cuts)
    vocabulary = {words[index] for index in indexes.tolist()}
    sections = {"vocabulary": "\n".join(sorted(vocabulary)).encode("utf-8", "replace")}
    if kind != "pos-joint":
        sections["segmenter"] = segmenter or train_maxent((s.words for s in sentences), recipe, cutoff=cutoff)

    if kind == "pos-word":
        keys = features.word_keys(units, cuts)
        histories = _histories(labels, np.ones(len(labels), np.uint8), units.stops[ends - 1])
    else:
        keys = features.character_keys(units, cuts)
        labels = np.repeat(labels, ends - starts)
        if kind == "pos-joint":
            labels = 4 * labels + boundary_tags(cuts)
            # As in the segmenter: for a word of one character, W0C0 would give the boundary away.
            keys[starts[ends - starts == 1], -1] = 0
        histories = _histories(labels, cuts, units.stops)
    keys = np.column_stack([histories, keys])
    label_count = len(numbers) * places(kind)
    weights = fit_maxent(
        keys, labels, label_count, cutoff=cutoff, iterations=iterations, l2=l2, seed=seed, report=report
    )
    if kind == "pos-joint":
        known = np.logical_or.reduceat(np.isin(keys[:, -1], weights.keys), starts)
        sections["words"] = word_set(units.symbols, starts[known], ends[known])
    meta = {"tags": list(numbers), "cutoff": cutoff, "l2": l2}
    data = recipe.pack(kind, meta, weights.sections() | sections)
    with replacing(output) as stream:
        stream.write(data)

"""Train the shipped tagger: its PKU tags from a corpus and word lists, then their Universal classes."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.tagging import tagsets
from fastseg.tagging._dictionary import PackedWords, TagDictionary
from fastseg.tagging._search import WordTagger
from fastseg.tagging.dictionary import TAGS, WordTable, word_tables
from fastseg.tagging.source import Source
from fastseg.training.tagging._examples import empty_weights, tag_examples
from fastseg.training.tagging._logistic import train_epoch
from fastseg.training.tagging.corpus import NUMBERS, Corpus

Line = Sequence[tuple[str, str]]

WEIGHT_BITS = 21
UNIVERSAL_BITS = 17
FOLDS = 8
BATCHES = 8  # in a fold, to bound the memory that features take
EPOCHS = 3
RATE = 0.06
DROPOUT = 0.1
UNIVERSAL_EPOCHS = 8
UNIVERSAL_RATE = 0.15
SCALE = 24  # steps of a stored weight to one unit of log-odds
SMALLEST = 2  # weights of fewer steps are dropped, so that the file packs well

_NO_STEMS = (("这个", "DET"), ("的", "PART"), ("买", "VERB"), ("有", "VERB"), ("在", "ADP"), ("，", "PUNCT"))
HAS_HAN = re.compile("[〇○\u3400-\u9fff\U00020000-\U0003ffff]")


def quantize(weights: NDArray) -> bytes:
    steps = np.rint(weights[:, 0] * SCALE).clip(-127, 127)
    return np.where(abs(steps) < SMALLEST, 0, steps).astype(np.int8).tobytes()


def train_shipped(
    corpus: Corpus, lists: WordTable, universal: Sequence[Line], weight_bits: int = WEIGHT_BITS
) -> Source:
    """`lists` has a row for each word of the corpus's vocabulary, and its counts add to the corpus's.

    `universal` is sentences of (word, Universal tag).
    """
    counts = corpus.counts()
    is_listed = np.array(
        [bool(a or b) for a, b in zip(lists.listed, lists.hints, strict=True)]
    ) | lists.counts.any(1)
    # Other words take their tags from their kinds of character.
    has_han = np.array([bool(HAS_HAN.search(word)) for word in lists.words])

    def table_of(counts: NDArray) -> WordTable:
        kept = np.flatnonzero(has_han & (is_listed | (counts.sum(1) > 1))).tolist()
        words, listed, hints = ([column[i] for i in kept] for column in (lists.words, *lists[2:]))
        return WordTable(words, counts[kept] + lists.counts[kept], listed, hints)

    # Each part is described by a dictionary of the others, so that training meets unknown words and
    # incomplete entries as often as new text does.
    batches = []
    for part in corpus.shuffled_parts(FOLDS):
        others = TagDictionary(TAGS, **word_tables(table_of(counts - part.counts())))
        batches += [(others, batch.packed(), batch.tags) for batch in part.shuffled_parts(BATCHES)]
    weights, random = empty_weights(weight_bits), np.random.default_rng(1)
    for epoch in range(EPOCHS):
        for index in random.permutation(len(batches)):
            others, words, tags = batches[index]
            examples = tag_examples(others, words, tags, weight_bits)
            train_epoch(weights, *examples, tags, RATE, DROPOUT, epoch * len(batches) + index)
    table, packed = table_of(counts), quantize(weights)
    return Source(
        table, packed, train_universal(TagDictionary(TAGS, **word_tables(table)), packed, universal)
    )


def train_universal(dictionary: TagDictionary, weights: bytes, lines: Sequence[Line]) -> bytes:
    """Learn each word's Universal tag from the tags that the tagger gives it and its neighbours."""
    learnt = empty_weights(UNIVERSAL_BITS)
    closed = [[(word, name)] for word, names in tagsets.closed_classes().items() for name in names.values()]
    lines = [*lines, *closed, *_free_nouns(lines)]  # what the treebank lacks
    words, gold = zip(*(pair for line in lines for pair in (*line, ("\n", "X"))), strict=True)
    tags = WordTagger(dictionary, weights, quantize(learnt)).tag_words(words)
    numbers = np.array([NUMBERS[tag] for tag in tags], np.uint8)
    _, slots, counts = tag_examples(dictionary, PackedWords(words), numbers, UNIVERSAL_BITS, universal=True)
    choices = np.array([(1 << len(tagsets.universal_choices(tag))) - 1 for tag in TAGS])
    right = np.array([_rank(*row) for row in zip(words, tags, gold, strict=True)], np.uint8)
    allowed = choices.astype(np.uint64)[numbers]
    for epoch in range(UNIVERSAL_EPOCHS):
        order = np.random.default_rng(epoch).permutation(len(words))
        examples = allowed[order], slots[order], counts[order], right[order]
        train_epoch(learnt, *examples, UNIVERSAL_RATE, 2 * DROPOUT, epoch)
    return quantize(learnt)


def _free_nouns(lines: Sequence[Line]) -> list[Line]:
    """An encyclopedia has many nouns, such as 店, only as suffixes. Show each where it can be none."""
    suffixes = sorted({word for line in lines for word, tag in line if tag == "PART" and len(word) == 1})
    return [[before, (word, "NOUN")] for word in suffixes for before in _NO_STEMS]


def _rank(word: str, tag: str, gold: str) -> int:
    """That of the treebank's tag among the choices. It lacks SCONJ and aspect as AUX, so lists win."""
    choices, usual = tagsets.universal_choices(tag), tagsets.to_universal(word, tag)
    is_listed = usual == "SCONJ" or (usual, tag) == ("AUX", "u")
    name = gold if gold in choices and not is_listed else usual
    return choices.index(name) if name in choices else 0

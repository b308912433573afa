"""The model of names teaches the classifier behind the kinds `person` and `place`, and so their tags."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from fastseg import Segmenter
from fastseg.compiler.categories import POSSIBLE_NAME
from fastseg.tagging.source import read_table
from fastseg.training.tagging.corpus import LINE_END, NUMBERS, Corpus, Vocabulary
from fastseg.training.tagging.names import train_names
from fastseg.training.tagging.shipped import HAS_HAN
from lexicons.recipe.categories import table_categories
from lexicons.recipe.inputs import SOURCES
from lexicons.recipe.names.labels import Sentence

RARE_NAME_COUNT = 30  # a name that is no more frequent is an example of the unknown ones
_PERSON, _PLACE, _ORGANIZATION = 1, 2, 3


def _tagged(sentence: Sentence, segmenter: Segmenter, vocabulary: Vocabulary) -> Corpus:
    """A token inside a name has its kind. One across a name's edge, or inside an organization, is context."""
    ends = segmenter.boundaries(sentence.text)
    starts = np.append(0, ends[:-1])
    ids = vocabulary.ids(sentence.text[start:end] for start, end in pairwise([0, *ends.tolist()]))
    kinds, whole = np.zeros(len(sentence.text), np.uint8), np.zeros(len(sentence.text), np.int64)
    for start, end, number in sentence.names:
        kinds[start:end], whole[start] = number + 1, end
    kind = np.where(
        np.minimum.reduceat(kinds, starts) == np.maximum.reduceat(kinds, starts), kinds[starts], 4
    )
    is_whole = whole[starts] == ends
    cases = {
        "n": (kind == 0) | ((kind == _ORGANIZATION) & is_whole),
        "nr": (kind == _PERSON) & (is_whole | (ends - starts > 1)),
        "ns": (kind == _PLACE) & (ends - starts > 1),
    }
    tags = np.select(list(cases.values()), [NUMBERS[tag] for tag in cases], NUMBERS[""]).astype(np.uint8)
    tags[ids == LINE_END] = NUMBERS[""]
    return Corpus(vocabulary, ids, tags)


def name_weights(texts: Iterable[Sentence]) -> bytes:
    segmenter, vocabulary = Segmenter(), Vocabulary()
    corpus = Corpus.joined([_tagged(text, segmenter, vocabulary) for text in texts])
    table = read_table(SOURCES)
    is_decided = table_categories(table) & 7 != POSSIBLE_NAME
    is_name = table.counts[:, [NUMBERS["nr"], NUMBERS["ns"]]].any(1) & (
        table.counts.sum(1) <= RARE_NAME_COUNT
    )
    decided = {word for word, is_so in zip(table.words, is_decided & ~is_name, strict=True) if is_so}
    is_asked = [
        bool(HAS_HAN.match(word))
        and (word not in decided or (len(word) > 1 and word not in segmenter.lexicon))
        for word in vocabulary.words
    ]
    return train_names(corpus, np.array(is_asked))

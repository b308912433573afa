"""Remake the tagger, the classifier of names and the categories: python -m lexicons.recipe.tagger

It learns on the words that the built lexicon cuts, so build before it, and again after.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fastseg import Segmenter
from fastseg.compiler.categories import POSSIBLE_NAME
from fastseg.compiler.class_model import NAME_WEIGHTS
from fastseg.tagging.dictionary import WordTable
from fastseg.tagging.source import write_source
from fastseg.training.tagging.corpus import Corpus
from fastseg.training.tagging.names import train_names
from fastseg.training.tagging.shipped import HAS_HAN, train_shipped
from lexicons.recipe.categories import refresh, table_categories
from lexicons.recipe.inputs import SOURCES, step_parser, treebank
from lexicons.recipe.tags.class_counts import count_classes, write_counts
from lexicons.recipe.tags.corpora import read_corpora
from lexicons.recipe.tags.lists import Lists

RARE_NAME_COUNT = 30  # a name that is no more frequent is an example of the unknown ones


def asked_words(corpus: Corpus, listed: WordTable) -> NDArray:
    """The words about which the classifier of names is asked, or would be if the corpus lacked them."""
    counts = corpus.counts()
    as_unseen = table_categories(listed._replace(counts=np.zeros_like(counts))) & 7 == POSSIBLE_NAME
    as_seen = table_categories(listed._replace(counts=counts + listed.counts)) & 7 == POSSIBLE_NAME
    starts_with_han = np.array([bool(HAS_HAN.match(word)) for word in listed.words])
    return starts_with_han & (as_seen | as_unseen & (counts.sum(1) <= RARE_NAME_COUNT))


def main() -> None:
    args = step_parser(__doc__).parse_args()
    lists = Lists(args.data)
    own, others = read_corpora(args.data, args.cache / "teachers", lists, Segmenter())
    listed = lists.table(own.vocabulary)
    write_source(SOURCES, train_shipped(Corpus.joined([own, others]), listed, treebank(args.data)))
    Path(NAME_WEIGHTS).write_bytes(train_names(own, asked_words(own, listed)))
    write_counts(count_classes(args.data, lists, own))
    refresh()


if __name__ == "__main__":
    main()

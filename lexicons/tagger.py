"""Remake the tagger, the classifier of names, the class counts and the categories: python -m lexicons.tagger

It learns on the words that the built lexicon cuts, so build before it, and again after.
"""

from __future__ import annotations

import argparse
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks import datasets
from fastseg import Segmenter
from fastseg.compiler.categories import POSSIBLE_NAME
from fastseg.compiler.class_model import NAME_WEIGHTS
from fastseg.tagging.dictionary import WordTable
from fastseg.tagging.source import write_source
from fastseg.training.tagging.corpus import Corpus
from fastseg.training.tagging.names import train_names
from fastseg.training.tagging.shipped import HAS_HAN, train_shipped
from lexicons.categories import refresh, table_categories
from lexicons.labels.teachers import DEFAULT_CACHE
from lexicons.tags.class_counts import count_classes, write_counts
from lexicons.tags.corpora import read_corpora
from lexicons.tags.lists import Lists

RARE_NAME_COUNT = 30  # a name that is no more frequent is an example of the unknown ones


def asked_words(corpus: Corpus, listed: WordTable) -> NDArray:
    """The words about which the classifier of names is asked, or would be if the corpus lacked them."""
    counts = corpus.counts()
    as_unseen = table_categories(listed._replace(counts=np.zeros_like(counts))) & 7 == POSSIBLE_NAME
    as_seen = table_categories(listed._replace(counts=counts + listed.counts)) & 7 == POSSIBLE_NAME
    starts_with_han = np.array([bool(HAS_HAN.match(word)) for word in listed.words])
    return starts_with_han & (as_seen | as_unseen & (counts.sum(1) <= RARE_NAME_COUNT))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="the folder of the data sets"
    )
    parser.add_argument("--cache", type=Path, default=DEFAULT_CACHE, help="as for lexicons.remake")
    args = parser.parse_args()
    lists = Lists(args.data)
    own, others = read_corpora(args.data, args.cache / "teachers", lists, Segmenter())
    listed = lists.table(own.vocabulary)
    treebank = [list(zip(words, tags or (), strict=True)) for words, tags in datasets.gsd(args.data, "train")]
    write_source(Path(__file__).parent, train_shipped(Corpus.joined([own, others]), listed, treebank))
    Path(NAME_WEIGHTS).write_bytes(train_names(own, asked_words(own, listed)))
    write_counts(count_classes(args.data, lists, own))
    refresh()


if __name__ == "__main__":
    main()

"""Remake the tagger, the class counts and the categories: python -m lexicons.recipe.tagger

It learns on the words that the built lexicon cuts, so build before it, and again after.
"""

from __future__ import annotations

import itertools
from collections.abc import Container

from fastseg import Segmenter
from fastseg.tagging.dictionary import WordTable
from fastseg.tagging.source import write_source
from fastseg.training.tagging.corpus import Corpus
from fastseg.training.tagging.shipped import train_shipped
from lexicons.recipe.categories import refresh
from lexicons.recipe.inputs import SOURCES, step_parser, treebank
from lexicons.recipe.tags.class_counts import count_classes, write_counts
from lexicons.recipe.tags.corpora import read_corpora
from lexicons.recipe.tags.lists import Lists
from lexicons.sources.standard import Sources


def only(table: WordTable, words: Container[str]) -> WordTable:
    """With these words, and those of the lists."""
    rows = [
        row for row, word in enumerate(table.words) if word in words or table.listed[row] or table.hints[row]
    ]
    kept, listed, hints = ([column[row] for row in rows] for column in (table.words, *table[2:]))
    return WordTable(kept, table.counts[rows], listed, hints)


def main() -> None:
    args = step_parser(__doc__).parse_args()
    lists = Lists(args.data)
    own, others, public = read_corpora(args.data, args.cache / "teachers", lists, Segmenter())
    listed = lists.table(own.vocabulary)
    source = train_shipped(Corpus.joined([own, others]), listed, treebank(args.data))
    allowed = {*itertools.compress(own.vocabulary.words, public), *Sources.read(SOURCES).words}
    write_source(SOURCES, source._replace(table=only(source.table, allowed)))
    write_counts(count_classes(args.data, lists, own))
    refresh()


if __name__ == "__main__":
    main()

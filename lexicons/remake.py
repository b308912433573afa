"""Remake the sources of the shipped lexicon: python -m lexicons.remake"""

from __future__ import annotations

import argparse
import functools
import tempfile
from collections import Counter
from collections.abc import Sequence
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import datasets
from benchmarks.datasets import whole_names
from fastseg import Segmenter
from fastseg.compiler import language_model
from fastseg.compiler.assembly import assemble
from fastseg.compiler.categories import POSSIBLE_NAME, categorize
from fastseg.compiler.language_model import PSEUDO_WORDS, Counts
from fastseg.compiler.lexicon import Listed, is_storable, token_stream
from fastseg.compiler.vocabulary import Vocabulary, code_points, fold_words
from fastseg.io.sentences import Sentence
from fastseg.lexicon import container
from fastseg.scoring import score
from fastseg.training.lexicons.hybrid import Settings, learn
from lexicons.class_counts import count_classes, write_counts
from lexicons.labelling import corrector, titled_surnames, units_apart, wapic_labels
from lexicons.sources import FOLD, Sources
from lexicons.variation import varied_lines, with_names

SETTINGS = Settings(epochs=8, least_pair_count=4, least_pair_weight=28)
LEAST_WORD_COUNT = 2
LEAST_BIGRAM_COUNT = 2
HELD_OUT_EVERY = 50  # of the model-labelled lines
VARIED_COPIES = 2


class Data(NamedTuple):
    labelled: list[Sentence]
    varied: list[Sentence]
    daily: list[Sentence]
    dev: dict[str, list[Sentence]]


def prepare(folder: Path, labels: list[list[str]]) -> Data:
    """Also writes the class counts. The last tenth of the People's Daily is for testing and is not used."""
    daily, jieba = datasets.peoples_daily(), datasets.jieba_words()
    train, dev = daily[: len(daily) * 87 // 100], daily[len(daily) * 87 // 100 : len(daily) * 90 // 100]
    train, dev = list(map(units_apart, train)), list(map(units_apart, dev))
    text = train + [Sentence(words, None) for words in labels]
    write_counts(count_classes(folder / "words", jieba, train, text))
    correct = corrector(set(jieba.words))
    labelled = list(map(correct, labels))
    held_out = [Sentence("\n".join(words).split(), None) for words, _ in labelled[::HELD_OUT_EVERY]]
    del labelled[::HELD_OUT_EVERY]
    varied = varied_lines(labelled * VARIED_COPIES, listed_words(), SETTINGS.seed)
    return Data(
        labelled,
        list(map(correct, wapic_labels(varied))),
        whole_names(train),
        {"raw": held_out, "daily": whole_names(dev), "gsd": datasets.gsd(folder, "dev")},
    )


def _is_factoid(word: str) -> bool:
    return word[0].isdigit() or word[-1].isdigit() or (word.isascii() and any(map(str.isalpha, word)))


def count_words(listed: Listed, sentences: Sequence[Sentence], tagged: Sequence[Sentence]) -> Sources:
    """`tagged` only says which of the words are people, places and so on."""
    sentences = [Sentence([word for word in words if is_storable(word)], tags) for words, tags in sentences]
    tokens = fold_words([word for sentence in sentences for word in sentence.words], FOLD)
    frequency = Counter(tokens)
    factoids = set(filter(_is_factoid, frequency)).difference(listed.words)
    found = {word for word, count in frequency.items() if count >= LEAST_WORD_COUNT} - factoids
    vocabulary = Vocabulary([*found, *listed.words], 0)
    size, listed_ids = len(vocabulary) + len(PSEUDO_WORDS), vocabulary.ids_of(listed.words)

    tagged_words = fold_words([word for sentence in tagged for word in sentence.words], FOLD)
    tags = (tag for sentence in tagged for tag in sentence.tags or ())
    categories = categorize(vocabulary, listed_ids, listed.tags, zip(tagged_words, tags, strict=True))
    categories[(categories == 0) & [len(word) > 1 for word in vocabulary.keys]] = POSSIBLE_NAME
    vocabulary.ids.update(dict.fromkeys(factoids, size - 1))
    stream = token_stream(vocabulary, tokens, [len(sentence.words) for sentence in sentences])
    seen = np.bincount(stream, minlength=size)
    seen[size - 2] = 0  # <unk> stands for one unknown character, not for the rare words left out
    pairs, counts = language_model.count_ngrams(stream, 2, len(vocabulary))
    kept = (counts >= LEAST_BIGRAM_COUNT) & (pairs != size - 2).all(1)

    # Sorted by spelling, the files compress well and do not depend on marisa's ids.
    order = np.append(
        sorted(range(len(vocabulary)), key=vocabulary.keys.__getitem__), np.arange(len(vocabulary), size)
    )
    pairs = np.argsort(order)[pairs[kept]]
    by_pair = np.lexsort(pairs.T[::-1])
    return Sources(
        [*sorted(vocabulary.keys), *PSEUDO_WORDS],
        np.bincount(listed_ids, listed.counts, size).astype(np.int64)[order],
        seen[order],
        np.append(categories, np.zeros(len(PSEUDO_WORDS), np.uint8))[order],
        Counts(pairs[by_pair], counts[kept][by_pair]),
        None,
    )


def listed_words() -> Listed:
    """jieba's list, less each surname with a title, since our convention makes those two words."""
    listed, titled = Listed.of([datasets.jieba_words()], FOLD), titled_surnames()
    kept = np.array([word not in titled for word in listed.words])
    return Listed(list(compress(listed.words, kept)), listed.counts[kept], list(compress(listed.tags, kept)))


def train(data: Data, with_daily: bool, settings: Settings = SETTINGS) -> Sources:
    listed, real = listed_words(), data.labelled + (data.daily if with_daily else [])
    sources = count_words(listed, real, data.daily)
    # Made-up text would spoil the counts, so only the weights see it.
    sentences = real + data.varied + list(with_names(data.labelled, listed, settings.seed))
    text = fold_words(["".join(word for sentence in sentences for word in sentence.words)], FOLD)[0]
    parts = sources.parts(np.unique(code_points(text)))
    weights = learn(
        parts, listed, sentences, data.dev["daily"], settings, functools.partial(print, flush=True)
    )
    in_order = weights.words[parts.vocabulary.ids_of(sources.words[: -len(PSEUDO_WORDS)])]
    return sources._replace(weights=weights._replace(words=in_order))


def dev_scores(segmenter: Segmenter, dev: dict[str, list[Sentence]]) -> str:
    figures = {}
    for name, sentences in dev.items():
        gold = [sentence.words for sentence in sentences]
        figures[name] = 100 * score(gold, [segmenter.cut("".join(words)) for words in gold]).f1
    figures["mean"] = sum(figures.values()) / len(dev)
    return "  ".join(f"{name} {figure:.2f}" for name, figure in figures.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with raw/, gsd/ and words/"
    )
    parser.add_argument("--output", type=Path, default=Path(__file__).parent, help="where the sources go")
    parser.add_argument(
        "--with-daily", action="store_true", help="train the weights on the People's Daily too (research use)"
    )
    args = parser.parse_args()
    data = prepare(args.data, list(wapic_labels(datasets.raw_lines(args.data / "raw"))))
    train(data, args.with_daily).write(args.output)
    packed = container.pack(*assemble(Sources.read(args.output).parts()))
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "check.fsl").write_bytes(packed)
        print("dev F1:", dev_scores(Segmenter(Path(scratch, "check.fsl")), data.dev))


if __name__ == "__main__":
    main()

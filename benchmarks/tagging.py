"""Measure the taggers: python -m benchmarks.tagging [PART...] [--cache FOLDER]

Times are CPU seconds on one thread. The People's Daily is split by lines: the first nine tenths train, and
the last tenth is the test set. Features are compared on the last tenth of the training part.
"""

from __future__ import annotations

import argparse
import functools
import os
import statistics
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from benchmarks import datasets
from benchmarks.timing import print_table
from fastseg import Segmenter, load_model
from fastseg.io.sentences import Sentence
from fastseg.scoring import score, score_tags

Tagged = list[list[tuple[str, str]]]

CORPORA = {"daily": "People's Daily", "gsd": "GSDSimp"}
# Ng and Low's Table 1: segmentation F1, characters tagged rightly, and seconds to test.
PAPER = {"pos-word": (95.1, 84.1, 80), "pos-char": (95.1, 91.7, 110), "pos-joint": (95.2, 91.9, 1200)}
ROUNDS = 5
TIMED_CHARACTERS = 300_000
POSSEG_CHARACTERS = 5_000  # jieba.posseg would take minutes a round on the whole sample


def split(lines: list[Sentence]) -> tuple[list[Sentence], list[Sentence]]:
    return lines[: len(lines) * 9 // 10], lines[len(lines) * 9 // 10 :]


@functools.cache
def training_and_test(data: Path, corpus: str) -> tuple[list[Sentence], list[Sentence]]:
    if corpus == "gsd":
        return datasets.gsd(data, "train"), datasets.gsd(data, "test")
    return split(datasets.peoples_daily())


def pairs(sentences: Iterable[Sentence]) -> Tagged:
    return [list(zip(words, tags or (), strict=True)) for words, tags in sentences]


def words_of(lines: Tagged) -> list[list[str]]:
    return [[word for word, _ in line] for line in lines]


def vocabulary(sentences: Iterable[Sentence]) -> set[str]:
    return {word for words, _ in sentences for word in words}


def percent(fraction: float) -> str:
    return f"{100 * fraction:.2f}"


def cached(path: Path, train: Callable[[Path], object]) -> float:
    """Train the model at `path` unless it is there, and return the seconds that its training took."""
    record = path.with_suffix(".seconds")
    if not record.exists():
        print(f"training {path.stem}", file=sys.stderr, flush=True)
        began = time.process_time()
        train(path)
        record.write_text(str(time.process_time() - began))
    return float(record.read_text())


def trained(cache: Path, corpus: str, kind: str, sentences: list[Sentence]) -> tuple[Any, float]:
    """A tagger, and its training time. The two pipelines share a segmenter, and each counts its time."""
    from fastseg.training.maxent import train_maxent
    from fastseg.training.recipe import Recipe
    from fastseg.training.tagging import train_tagger

    seconds, segmenter = 0.0, None
    if kind != "pos-joint":
        path = cache / f"{corpus}-segmenter.fsl"
        words = [sentence.words for sentence in sentences]
        seconds = cached(path, lambda output: output.write_bytes(train_maxent(words, Recipe())))
        segmenter = path.read_bytes()
    path = cache / f"{corpus}-{kind}.fsl"
    seconds += cached(path, lambda output: train_tagger(kind, output, sentences, segmenter=segmenter))
    return load_model(path), seconds


def architectures(data: Path, cache: Path) -> None:
    for corpus, title in CORPORA.items():
        training, test = training_and_test(data, corpus)
        gold, known = pairs(test), vocabulary(training)
        texts = ["".join(words) for words, _ in test]
        rows = []
        for kind, paper in PAPER.items():
            model, seconds = trained(cache, corpus, kind, training)
            began = time.process_time()
            found = [model.tag(text) for text in texts]
            test_seconds = time.process_time() - began
            scores = score_tags(gold, found, known)
            given = pairs(Sentence(words, model.tag_words(words)) for words, _ in test)
            fractions = [score(words_of(gold), words_of(found)).f1, scores.character_accuracy, scores.f1]
            fractions += [scores.unknown_accuracy, score_tags(gold, given).recall]
            times = [f"{seconds:.0f}", f"{test_seconds:.2f}"]
            rows.append([kind, *map(percent, fractions), *times, " / ".join(map(str, paper))])
        header = ["kind", "segmentation F1", "characters", "tagging F1", "unknown words", "gold words"]
        print_table(
            f"{title}: {sum(map(len, texts)):,} characters of raw text",
            [*header, "train s", "test s", "paper: F1 / characters / test s"],
            rows,
        )


def shipped(data: Path, cache: Path) -> None:
    """The shipped tagger has not seen the test lines. Nor has the shipped lexicon."""
    from fastseg.tagging.shipped import shipped_tagger
    from fastseg.tagging.tagsets import to_universal

    segmenter, rows = Segmenter(), []
    known = vocabulary(training_and_test(data, "daily")[0])
    for corpus, title in CORPORA.items():
        test = training_and_test(data, corpus)[1]
        given = [shipped_tagger().pairs(words) for words, _ in test]
        if corpus == "gsd":
            given = [[(word, to_universal(word, tag)) for word, tag in line] for line in given]
        found = [segmenter.tag("".join(words), universal=corpus == "gsd") for words, _ in test]
        on_words, on_text = score_tags(pairs(test), given, known), score_tags(pairs(test), found)
        fractions = [on_words.recall, on_words.unknown_accuracy, on_text.character_accuracy, on_text.f1]
        rows.append([title, *map(percent, fractions)])
    header = ["test set", "gold words", "unknown gold words", "raw text: characters", "raw text: tagging F1"]
    print_table("The shipped tagger", header, rows)


def features(data: Path, cache: Path) -> None:
    from fastseg.lexicon.container import Container
    from fastseg.tagging._features import GROUPS
    from fastseg.tagging.shipped import open_shipped, pack
    from fastseg.training.tagging.shipped import train_shipped

    training, development = split(training_and_test(data, "daily")[0])
    lines, gold, known = pairs(training), pairs(development), vocabulary(training)
    listed = [(word, count or 0, tag or "") for word, count, tag in zip(*datasets.jieba_words(), strict=True)]

    def row(name: str, tag: Callable[[list[str]], list[tuple[str, str]]]) -> list[str]:
        scores = score_tags(gold, map(tag, words_of(gold)), known)
        return [name, percent(scores.recall), percent(scores.unknown_accuracy)]

    def variant(name: str, word_list: list[Any], without: Sequence[str] = ()) -> list[str]:
        print(f"training with {name}", file=sys.stderr, flush=True)
        file = Container.from_bytes(pack(train_shipped(lines, word_list, without=without)))
        return row(name, open_shipped(file, without).pairs)

    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for word, tag in (pair for line in lines for pair in line):
        counts[word][tag] += 1
    usual = {word: tags.most_common(1)[0][0] for word, tags in counts.items()}
    rows = [
        variant("all features", listed),
        variant("no word list", []),
        *(variant(f"no {group}", listed, [group]) for group in GROUPS),
        row("each word's most frequent tag", lambda words: [(word, usual.get(word, "n")) for word in words]),
    ]
    print_table("Features of the shipped design", ["features", "gold words", "unknown gold words"], rows)


def sample(lines: list[str], characters: int) -> list[str]:
    return lines[:: max(1, sum(map(len, lines)) // characters)]


def speed(data: Path, cache: Path) -> None:
    """A call for each line: the median of alternating rounds."""
    import jieba
    import jieba.posseg
    import rjieba

    jieba.setLogLevel("ERROR")
    segmenter = Segmenter()
    calls: dict[str, Callable[[str], object]] = {
        "seg.tag": segmenter.tag,
        "seg.tag(universal=True)": functools.partial(segmenter.tag, universal=True),
        "seg.cut": segmenter.cut,
        "rjieba.tag": rjieba.tag,
        "jieba.posseg.cut": jieba.posseg.lcut,
    }
    texts = {
        "Simplified news": ["".join(words) for name in ("pku", "msr") for words in datasets.gold(data, name)],
        "Nine genres": datasets.raw_lines(data / "raw"),
    }
    for title, lines in texts.items():
        rates: dict[str, list[float]] = {name: [] for name in calls}
        for _ in range(1 + ROUNDS):  # the first round loads the models
            for name, tag in calls.items():
                timed = sample(lines, POSSEG_CHARACTERS if name == "jieba.posseg.cut" else TIMED_CHARACTERS)
                began = time.process_time()
                for line in timed:
                    tag(line)
                seconds = time.process_time() - began
                rates[name].append(sum(map(len, timed)) / seconds / 1e6)
        rate = {name: statistics.median(rounds[1:]) for name, rounds in rates.items()}
        rows = [
            [name, f"{own:.3f}", f"{own / rate['jieba.posseg.cut']:.0f}", f"{own / rate['rjieba.tag']:.2f}"]
            for name, own in rate.items()
        ]
        print_table(title, ["call", "M chars/s", "x jieba.posseg", "x rjieba.tag"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (architectures, shipped, features, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(parts)} (default: all)")
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA)
    parser.add_argument("--cache", type=Path, help="keep the models here, and reuse those that are here")
    args = parser.parse_args()
    if unknown := set(args.parts).difference(parts):
        parser.error(f"no part named {min(unknown)}")
    if not (args.data / "gsd").is_dir():
        parser.error(f"{args.data} has no gsd folder: give the folder of the data sets with --data")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as folder:
        cache = args.cache or Path(folder)
        cache.mkdir(parents=True, exist_ok=True)
        for name in args.parts or parts:
            parts[name](args.data, cache)


if __name__ == "__main__":
    main()

"""Measure the taggers: python -m benchmarks.tagging [PART...] [--cache FOLDER]

Times are CPU seconds on one thread. The People's Daily is split by lines: the first nine tenths train Ng and
Low's taggers, and the last tenth is the test set. Nothing that ships has seen any of it.
"""

from __future__ import annotations

import argparse
import functools
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from benchmarks import datasets
from benchmarks.timing import print_table
from fastseg import Segmenter, load_model
from fastseg.files.sentences import Sentence
from fastseg.scoring import score, score_tags

Tagged = list[list[tuple[str, str]]]
Tag = Callable[[str], Iterable[tuple[str, str]]]

CORPORA = {"daily": "People's Daily", "gsd": "GSDSimp"}
# Ng and Low's Table 1: segmentation F1, characters tagged rightly, and seconds to test.
PAPER = {"pos-word": (95.1, 84.1, 80), "pos-char": (95.1, 91.7, 110), "pos-joint": (95.2, 91.9, 1200)}
ROUNDS = 5
POSSEG_CHARACTERS = 5_000  # jieba.posseg would take minutes a round on the whole text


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


def peer_taggers() -> dict[str, Tag]:
    import jieba
    import jieba.posseg
    import rjieba

    jieba.setLogLevel("ERROR")
    return {"rjieba.tag": rjieba.tag, "jieba.posseg": lambda text: map(tuple, jieba.posseg.cut(text))}


def first_letter(word: str, tag: str) -> str:
    """jieba tags punctuation x."""
    return "w" if tag == "x" and not word.isalnum() else tag[0].lower()


def shipped(data: Path, cache: Path) -> None:
    """The peers cannot be given words, so all are also scored on the raw words that they cut rightly."""
    from fastseg.tagging.shipped import shipped_tagger
    from fastseg.tagging.tagsets import to_universal

    def as_universal(word: str, tag: str) -> str:
        return to_universal(word, "w" if first_letter(word, tag) == "w" else tag)

    for corpus, measure, plain in ("daily", "first letter", first_letter), ("gsd", "Universal", as_universal):
        test, universal = pairs(training_and_test(data, corpus)[1]), corpus == "gsd"
        gold = test if universal else [[(word, plain(word, tag)) for word, tag in line] for line in test]
        texts = ["".join(words) for words in words_of(gold)]
        given = [shipped_tagger().pairs(words, universal) for words in words_of(gold)]
        taggers = {"fastseg": functools.partial(Segmenter().tag, universal=universal)} | peer_taggers()
        on_words = score_tags(gold, [[(word, plain(word, tag)) for word, tag in line] for line in given])
        rows = []
        for name, tagger in taggers.items():
            found = [[(word, plain(word, tag)) for word, tag in tagger(text)] for text in texts]
            scores, cut = score_tags(gold, found), score(words_of(gold), words_of(found))
            own = percent(on_words.recall) if name == "fastseg" else None
            rows.append([name, own, percent(scores.recall / cut.recall), percent(scores.f1)])
        header = ["", "gold words", "raw text: words cut rightly", "raw text: tagging F1"]
        print_table(f"{CORPORA[corpus]}, {measure}", header, rows)
        if not universal:
            print(f"\nThe whole tag, on gold words: {percent(score_tags(test, given).recall)}")


def sample(lines: list[str], characters: int) -> list[str]:
    return lines[:: max(1, sum(map(len, lines)) // characters)]


def speed(data: Path, cache: Path) -> None:
    """A call for each line: the median of alternating rounds."""
    import rjieba

    segmenter, peers = Segmenter(), peer_taggers()
    calls: dict[str, Callable[[str], object]] = {
        "seg.tag": segmenter.tag,
        "seg.tag(universal=True)": functools.partial(segmenter.tag, universal=True),
        "seg.tokenize": segmenter.tokenize,
        "rjieba.tag": rjieba.tag,
        "rjieba.tokenize": rjieba.tokenize,
        "jieba.posseg": lambda text: list(peers["jieba.posseg"](text)),
    }
    lines = datasets.raw_lines(data / "timing")
    rates: dict[str, list[float]] = {name: [] for name in calls}
    for _ in range(1 + ROUNDS):  # the first round loads the models
        for name, tag in calls.items():
            timed = sample(lines, POSSEG_CHARACTERS) if name == "jieba.posseg" else lines
            began = time.process_time()
            for line in timed:
                tag(line)
            rates[name].append(sum(map(len, timed)) / (time.process_time() - began) / 1e6)
    rate = {name: statistics.median(rounds[1:]) for name, rounds in rates.items()}
    rows = [
        [name, f"{own:.3f}", f"{own / rate['rjieba.tokenize' if 'tokenize' in name else 'rjieba.tag']:.2f}"]
        for name, own in rate.items()
    ]
    print_table("Mixed text", ["call", "M chars/s", "x rjieba's call"], rows)


def main() -> None:
    parts = {part.__name__: part for part in (architectures, shipped, speed)}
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

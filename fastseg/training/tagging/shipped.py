"""Train the shipped tagger from a corpus with PKU tags and a tagged word list."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from fastseg.tagging import dictionary
from fastseg.tagging._dictionary import MAX_TAGS, TagDictionary
from fastseg.tagging._features import MAX_FEATURES, Features
from fastseg.tagging.dictionary import TAGS, Evidence
from fastseg.tagging.source import Source
from fastseg.training.tagging import _crf as tagger_crf

Line = list[tuple[str, str]]

FOLDS = 10
WEIGHT_BITS = 23
EPOCHS = 8
RATE = 0.08
DROPOUT = 0.15
SCALE = 32  # steps of a stored weight to one unit of log-odds
SMALLEST = 2  # weights of fewer steps are dropped, so that the file packs well

# jieba's name for Latin words, and three tags that the corpus uses once each.
_RENAMED = {"nx": "eng", "na": "n", "vvn": "vn", "Yg": "y"}


def join_names(line: Line) -> Line:
    """Join each surname to its given name, as `cut` does and the People's Daily does not."""
    joined: Line = []
    for is_name, run in groupby(line, key=lambda pair: pair[1] == "nr"):
        pairs = list(run)
        while is_name and len(pairs) > 1:
            (surname, _), (given, _) = pairs[:2]
            whole = max(len(surname), len(given)) <= 2
            joined.append((surname + given if whole else surname, "nr"))
            del pairs[: 1 + whole]
        joined += pairs
    return joined


def _count(versions: Sequence[Sequence[Line]], start: int, end: int) -> Counter[tuple[str, str]]:
    counts: Counter[tuple[str, str]] = Counter()
    for lines in versions:
        counts |= Counter(pair for line in lines[start:end] for pair in line)
    return counts


def _gather(counts: Counter[tuple[str, str]], listed: dict[str, Evidence]) -> dict[str, Evidence]:
    by_word = defaultdict(list)
    for (word, tag), count in counts.most_common():
        by_word[word].append((tag, count))
    unlisted = Evidence()
    return listed | {
        word: Evidence(tuple(tags), *listed.get(word, unlisted)[1:]) for word, tags in by_word.items()
    }


class _Examples:
    """The features of every word of one version of the corpus."""

    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        ends = np.cumsum([0, *map(len, lines)], dtype=np.int64)
        self.spans = np.column_stack([ends[:-1], ends[1:]])
        numbers = {tag: number for number, tag in enumerate(TAGS)}
        self.gold = np.array([numbers[tag] for line in lines for _, tag in line], np.uint8)
        self.candidates = np.zeros(len(self.gold), np.uint64)
        self.slots = np.zeros((len(self.gold), MAX_FEATURES), np.uint32)
        self.counts = np.zeros(len(self.gold), np.uint8)

    def describe(self, features: Features, start: int, end: int) -> None:
        for line, (at, _) in zip(self.lines[start:end], self.spans[start:end], strict=True):
            features.describe(
                [word for word, _ in line], self.candidates[at:], self.slots[at:], self.counts[at:]
            )

    def force_unreachable(self) -> None:
        """Where the dictionary rules the right tag out, no weight can help: keep the word as context only."""
        right = np.uint64(1) << self.gold.astype(np.uint64)
        unreachable = self.candidates & right == 0
        self.candidates[unreachable] = right[unreachable]
        self.counts[unreachable] = 0


def _quantize(weights: np.ndarray) -> bytes:
    steps = np.rint(weights[:, 0] * SCALE).clip(-127, 127)
    return np.where(abs(steps) < SMALLEST, 0, steps).astype(np.int8).tobytes()


def train_shipped(
    corpus: Iterable[Iterable[tuple[str, str]]],
    word_list: Iterable[tuple[str, float, str]],
    weight_bits: int = WEIGHT_BITS,
    without: Sequence[str] = (),
) -> Source:
    """Learn from lines of (word, tag) and from (word, count, tag) entries, `without` some feature groups."""
    fold = dictionary.folding()
    split = [[(word.translate(fold), _RENAMED.get(tag, tag)) for word, tag in line] for line in corpus]
    versions = [split, [join_names(line) for line in split]]
    # Of the entries that fold to one word, the most frequent is written last and stays.
    listed = {
        word.translate(fold): Evidence((), tag, dictionary.band(count, (4, 20, 200)))
        for word, count, tag in sorted(word_list, key=lambda entry: entry[1])
    }
    counts = _count(versions, 0, len(split))
    examples = [_Examples(lines) for lines in versions]
    # Each tenth is described by a dictionary of the other nine, so that training meets unknown words
    # and incomplete entries as often as new text does.
    for part in range(FOLDS):
        start, end = len(split) * part // FOLDS, len(split) * (part + 1) // FOLDS
        tables = dictionary.word_tables(_gather(counts - _count(versions, start, end), listed))
        known = TagDictionary(TAGS, **dictionary.character_tables(), **tables)
        for version in examples:
            version.describe(Features(known, 1 << weight_bits, without), start, end)
    for version in examples:
        version.force_unreachable()
    return Source(_gather(counts, listed), *_fit(examples, weight_bits))


def _fit(examples: Sequence[_Examples], weight_bits: int) -> tuple[bytes, bytes]:
    weights = np.zeros(((1 << weight_bits) + MAX_TAGS, 2), np.float32)
    transitions = np.zeros((MAX_TAGS**2, 2), np.float32)
    random = np.random.default_rng(1)
    for epoch in range(EPOCHS):
        version = examples[epoch % len(examples)]
        arrays = version.candidates, version.slots, version.counts, version.gold
        tagger_crf.train_epoch(
            weights, transitions, *arrays, random.permutation(version.spans), RATE, DROPOUT, epoch
        )
    return _quantize(transitions), _quantize(weights)

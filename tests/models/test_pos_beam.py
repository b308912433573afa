"""Ng and Low's features and beam search, each against a plain reading of the paper."""

import random

import numpy as np
import pytest

from fastseg.models.features._keymap import KeyMap, extend_keys, span_keys
from fastseg.models.pos import features
from fastseg.models.pos._beam import NO_LABEL, Search, history_keys
from fastseg.models.wordset import word_set
from fastseg.training.recipe import Recipe
from fastseg.training.tables import Weights
from fastseg.training.tagging.maxent import _histories

WIDTH, LONGEST, TAGS = 3, 20, 4


def history(penultimate, last):
    return history_keys(np.array([penultimate], np.uint32), np.array([last], np.uint32))[0].tolist()


def word_and_character(word):
    symbols = np.array(word, np.uint32)
    key = span_keys(symbols, np.array([0]), np.array([len(word)]))
    return extend_keys(key.repeat(len(word)), symbols).tolist()


class Problem:
    """Random weights for the units' features, for every history, and for W0C0 of a few words."""

    def __init__(self, seed, places, length):
        rng = np.random.default_rng(seed)
        self.places = places
        self.symbols = rng.integers(1, 4, length).astype(np.uint32)
        self.keys = rng.integers(1, 30, (length, 3)).astype(np.uint64)
        self.stops = (rng.random(length) < 0.1).astype(np.uint8)
        self.stops[-1] = 1
        self.cuts = self.stops | (rng.random(length) < 0.5)
        starts = rng.integers(0, length, 4)
        ends = np.minimum(starts + rng.integers(1, 4, 4), length)
        self.words = KeyMap(word_set(self.symbols, starts, ends))
        labels = [*range(TAGS * places), NO_LABEL]
        keys = set(range(1, 25)) | {key for a in labels for b in labels for key in history(a, b)}
        for start, end in zip(starts, ends, strict=True):
            keys.update(word_and_character(self.symbols[start:end]))
        keys = sorted(keys)
        matrix = rng.normal(0, 1, (len(keys), TAGS * places)).astype(np.float32)
        self.weights = dict(zip(keys, matrix.astype(float), strict=True))
        self.table = Weights.from_matrix(np.array(keys, np.uint64), matrix).table(TAGS * places)

    def search(self):
        return Search(self.table, self.places, self.keys, self.stops)

    def log_probabilities(self, keys):
        scores = sum(self.weights[key] for key in keys if key in self.weights)
        return scores - np.log(np.exp(scores).sum())

    def reference(self, joint):
        """A path is its score, its units' labels, and its words' ends."""
        beams = {0: [(0.0, [], [])]}
        length = len(self.stops)
        for end in range(1, length + 1):
            if not (joint or self.cuts[end - 1]):
                continue
            starts = range(max(0, end - LONGEST), end) if joint else [max(beams)]
            paths = [
                path
                for start in starts
                if not self.stops[start : end - 1].any()
                for parent in beams[start]
                for path in self.extensions(parent, start, end, joint)
            ]
            beams[end] = sorted(paths, reverse=True)[: 1 if self.stops[end - 1] else WIDTH]
        _, labels, ends = beams[length][0]
        return ends, [label // self.places for label in labels]

    def extensions(self, parent, start, end, joint):
        score, labels, ends = parent
        run = max([at + 1 for at in range(start) if self.stops[at]], default=0)
        before = history(*[NO_LABEL, NO_LABEL, *labels[run:]][-2:])
        extra = word_and_character(self.symbols[start:end]) if joint else [0] * (end - start)
        units = [
            self.log_probabilities([*self.keys[at].tolist(), *before, extra[at - start]])
            for at in range(start, end)
        ]
        shape = "s" if end - start == 1 else "b" + "m" * (end - start - 2) + "e"
        for tag in range(TAGS):
            own = [tag if self.places == 1 else 4 * tag + "bmes".index(place) for place in shape]
            gain = sum(unit[label] for unit, label in zip(units, own, strict=True))
            yield score + gain, labels + own, [*ends, end]


def listed(result):
    cuts, tags = result
    return (np.flatnonzero(cuts) + 1).tolist(), tags.tolist()


@pytest.mark.parametrize("places", [1, 4])
def test_the_search_over_given_words_is_the_papers(places):
    for seed in range(40):
        problem = Problem(seed, places, 1 + seed)
        assert listed(problem.search().tag_words(problem.cuts)) == problem.reference(joint=False), seed


def test_the_joint_search_is_the_papers():
    for seed, length in enumerate([*range(1, 16), 25, 35, 45]):  # past the ring of recent scores, twice
        problem = Problem(seed, 4, length)
        found = problem.search().tag_jointly(problem.symbols, problem.words)
        assert listed(found) == problem.reference(joint=True), seed


@pytest.mark.parametrize("size", [1e3, 3e38])
def test_extreme_weights_still_give_a_whole_path(size):
    problem = Problem(1, 4, 60)
    keys = np.array(list(problem.weights), np.uint64)
    matrix = (size * np.sign(list(problem.weights.values()))).astype(np.float32)
    problem.table = Weights.from_matrix(keys, matrix).table(4 * TAGS)
    cuts, tags = problem.search().tag_jointly(problem.symbols, problem.words)
    assert cuts[problem.stops == 1].all()
    assert set(tags.tolist()) <= set(range(TAGS))


def test_arrays_that_do_not_fit_are_refused():
    problem = Problem(1, 1, 10)
    with pytest.raises(ValueError, match="do not fit"):
        Search(problem.table, 1, problem.keys[:5], problem.stops)
    with pytest.raises(ValueError, match="one cut for each"):
        problem.search().tag_words(problem.cuts[:5])
    with pytest.raises(ValueError, match="four labels"):
        problem.search().tag_jointly(problem.symbols, problem.words)


def test_training_sees_the_labels_before_the_current_word():
    # 对/P 此/PN 意见/NN, the example of section 4.1, and then a new sentence of two words.
    labels, cuts = np.array([5, 6, 7, 7, 8, 8, 9]), np.array([1, 1, 0, 1, 0, 1, 1], np.uint8)
    stops = np.array([0, 0, 0, 1, 0, 0, 1], np.uint8)
    none = NO_LABEL
    expected = [(none, none), (none, 5), (5, 6), (5, 6), (none, none), (none, none), (8, 8)]
    assert _histories(labels, cuts, stops).tolist() == [history(*pair) for pair in expected]


WORD_TYPES = {
    "12": 1,
    "3.5": 1,
    "十五": 1,
    "九月": 2,
    "12日": 2,
    "ab": 3,
    "a-b": 3,
    "月": 4,
    "我们": 4,
    "3个": 4,
}
WORD_TYPES |= {"，": 4, "……": 4}
CHARACTER_TYPES = dict.fromkeys("1235十五九", 1) | dict.fromkeys("月日", 2) | dict.fromkeys("ab", 3)
MARKS = set("，….-")


def window_features(items, at, is_mark, type_of):
    around = [items[at + n] if 0 <= at + n < len(items) else None for n in range(-2, 3)]
    neighbours = [tuple(around[n : n + 2]) for n in range(4)]
    types = tuple(item and type_of(item) for item in around)
    return [*around, *neighbours, (around[1], around[3]), is_mark(around[2]), types]


def plain_word_features(words):
    return [window_features(words, at, MARKS.issuperset, WORD_TYPES.get) for at in range(len(words))]


def plain_character_features(words):
    text, owners = "".join(words), [word for word in words for _ in word]
    return [
        [*window_features(text, at, MARKS.issuperset, lambda c: CHARACTER_TYPES.get(c, 4)), (word, text[at])]
        for at, word in enumerate(owners)
    ]


@pytest.mark.parametrize(
    ("keys_of", "plain"),
    [(features.word_keys, plain_word_features), (features.character_keys, plain_character_features)],
)
def test_keys_stand_one_to_one_for_the_papers_features(keys_of, plain):
    rng = random.Random(1)
    lines = [rng.choices(list(WORD_TYPES), k=rng.randint(1, 8)) for _ in range(300)]
    units, cuts, _ = features.read_words(Recipe().reader, [word for line in lines for word in (*line, "\n")])
    expected = [feature for line in lines for row in plain(line) for feature in enumerate(row)]
    keys = keys_of(units, cuts).ravel().tolist()
    assert len(set(zip(keys, expected, strict=True))) == len(set(keys)) == len(set(expected))

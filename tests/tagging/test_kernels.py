"""The shipped design's dictionary, search and trainer, against plain references."""

import itertools
import random

import numpy as np
import pytest

from fastseg.lexicon.container import Container
from fastseg.tagging import dictionary, shipped
from fastseg.tagging._dictionary import MAX_TAGS, TagDictionary
from fastseg.tagging._features import COMMON, GROUPS, MAX_FEATURES, Features
from fastseg.tagging._search import WordTagger
from fastseg.tagging.dictionary import OPEN_TAGS, TAGS, Evidence
from fastseg.tagging.source import read_source, write_source
from fastseg.training.tagging._crf import train_epoch
from fastseg.training.tagging.shipped import join_names, train_shipped
from tests.helpers.tagging_samples import LINES, SENTENCES

KEPT, BEAM, START, SLOTS = 4, 160, MAX_TAGS - 1, 1 << 12


def features_of(words, without=()):
    tables = dictionary.character_tables() | dictionary.word_tables(words)
    return Features(TagDictionary(TAGS, **tables), SLOTS, without)


def described(features, words):
    """For each word, its candidate tags and its features' slots."""
    size = len(words)
    arrays = np.zeros(size, np.uint64), np.zeros((size, MAX_FEATURES), np.uint32), np.zeros(size, np.uint8)
    features.describe(words, *arrays)
    rows = zip(*(array.tolist() for array in arrays), strict=True)
    return [
        ([tag for tag in range(MAX_TAGS) if bits >> tag & 1], slots[:count]) for bits, slots, count in rows
    ]


def random_word(rng):
    return "".join(rng.choices("天地人山水火木金土日", k=rng.randint(1, 4)))


def random_words(rng):
    return {
        random_word(rng): Evidence(
            tuple((tag, rng.randint(1, 9)) for tag in rng.sample(TAGS, rng.choice([1, 1, 2, 6])))
        )
        for _ in range(rng.randint(0, 900))
    }


def test_the_dictionary_gives_each_word_its_tags():
    for seed in range(5):
        rng = random.Random(seed)
        words = random_words(rng)
        asked = [*words, *(random_word(rng) for _ in range(200))]
        for word, (tags, slots) in zip(asked, described(features_of(words), asked), strict=True):
            counts = dict(words.get(word, Evidence()).counts)
            rare = sum(counts.values()) < dictionary.RARE
            assert {TAGS[tag] for tag in tags} == {*counts, *(OPEN_TAGS.split() if rare else ())}
            assert len(slots) == (MAX_FEATURES if rare else COMMON if len(tags) > 1 else 0)


def plain_search(rows, transitions, weights):
    """The best path by Viterbi over each word's best few tags. Ties go to the better, then the lower tag."""
    paths = [(0, [START])]
    for tags, slots in rows:
        scores = {tag: sum(weights[slot + tag] for slot in slots) for tag in tags}
        ranked = sorted(tags, key=lambda tag: -scores[tag])[:KEPT]
        paths = [
            max(
                (
                    (total + transitions[path[-1] * MAX_TAGS + tag] + scores[tag], [*path, tag])
                    for total, path in paths
                ),
                key=lambda pair: pair[0],
            )
            for tag in ranked
            if scores[tag] > scores[ranked[0]] - BEAM
        ]
    return [TAGS[tag] for tag in max(paths, key=lambda pair: pair[0])[1][1:]]


@pytest.mark.parametrize("spread", [1, 20, 128])
def test_the_search_finds_the_best_path(spread):
    for seed in range(6):
        rng, numbers = random.Random(seed), np.random.default_rng(seed)
        features = features_of(random_words(rng))
        transitions = numbers.integers(-128, 128, MAX_TAGS**2, np.int8)
        weights = numbers.integers(-spread, spread, SLOTS + MAX_TAGS, np.int8)
        tagger = WordTagger(features, transitions.tobytes(), weights.tobytes())
        for length in (0, 1, 2, 3, 8, 9, 17, 120):
            words = [rng.choice(["，", "12", *(random_word(rng) for _ in range(9))]) for _ in range(length)]
            expected = plain_search(described(features, words), transitions.tolist(), weights.tolist())
            assert tagger.tag_words(words) == expected


def test_no_line_is_long_enough_to_overflow_a_score():
    weights = bytes([127]) * (SLOTS + MAX_TAGS)
    transitions = np.full((MAX_TAGS, MAX_TAGS), -128, np.int8)
    transitions[[START, 1], 1] = 127
    tagger = WordTagger(features_of({}), transitions.tobytes(), weights)
    assert set(tagger.tag_words(["天地"] * 50_000)) == {TAGS[1]}


def test_each_group_of_features_is_what_its_name_says():
    known = {word: Evidence((("n", 9), ("v", 9))) for word in "天地"}

    def slots(words, without):
        return described(features_of(known, without), words)[1][1]

    for group, other in (("neighbours", ["地", "山水", "天"]), ("spelling", ["天", "火木", "地"])):
        assert slots(["天", "山水", "地"], ()) != slots(other, ())
        assert slots(["天", "山水", "地"], [group]) == slots(other, [group])
    assert set(GROUPS) == {"neighbours", "spelling"}


@pytest.mark.parametrize("seed", range(5))
def test_the_trainer_follows_the_gradient_of_the_likelihood(seed):
    rng, size, rate = np.random.default_rng(seed), 4, 1e-3
    options = [rng.choice(6, rng.integers(1, 4), replace=False).tolist() for _ in range(size)]
    gold = tuple(tags[0] for tags in options)
    slots = 8 * np.arange(size * 3, dtype=np.uint32).reshape(size, 3)
    weights, transitions = np.zeros((200, 2), np.float32), np.zeros((MAX_TAGS**2, 2), np.float32)
    for table in (weights, transitions):
        table[:, 0] = rng.normal(0, 0.4, len(table))
    before = np.concatenate([weights[:, 0], transitions[:, 0]]).astype(float)

    def counts(path):
        pairs = [len(weights) + a * MAX_TAGS + b for a, b in itertools.pairwise((START, *path))]
        own = [slot + tag for row, tag in zip(slots.tolist(), path, strict=True) for slot in row]
        return np.bincount(pairs + own, minlength=len(before))

    every = np.array([counts(path) for path in itertools.product(*options)])
    odds = np.exp(every @ before)
    gradient = counts(gold) - odds @ every / odds.sum()

    candidates = np.array([sum(1 << tag for tag in tags) for tags in options], np.uint64)
    arrays = candidates, slots, np.full(size, 3, np.uint8), np.array(gold, np.uint8), np.array([[0, size]])
    loss = train_epoch(weights, transitions, *arrays, rate, 0, 1)
    assert loss == pytest.approx(np.log(odds.sum()) - counts(gold) @ before, abs=1e-4)
    moved = (np.concatenate([weights[:, 0], transitions[:, 0]]) - before) / rate
    step = gradient / np.sqrt(1 + gradient**2)
    assert moved[: len(weights)] == pytest.approx(step[: len(weights)], abs=0.011)  # it skips the smallest
    # A pair of tags can take several steps in one line, each damped by those before.
    assert moved[len(weights) :] == pytest.approx(step[len(weights) :], abs=0.2)


def test_names_are_joined_as_cut_joins_them():
    line = [(word, "nr") for word in ("王", "小明", "欧阳", "修", "克里斯蒂娜", "李", "四")] + [("说", "v")]
    assert [word for word, _ in join_names(line)] == ["王小明", "欧阳修", "克里斯蒂娜", "李四", "说"]


def test_training_writing_and_building_give_a_tagger_of_the_corpus(tmp_path):
    source = train_shipped(LINES * 20, [("哎呀", 30, "e")], weight_bits=14)
    write_source(tmp_path, source)
    assert read_source(tmp_path) == source
    shipped.build(tmp_path, tmp_path / "tagger.fsl")
    tagger = shipped.open_shipped(Container.open(tmp_path / "tagger.fsl"))
    for words, tags in SENTENCES:
        assert tagger.tag_words(words) == ["eng" if tag == "nx" else tag for tag in tags]
    assert tagger.tag_words(["哎呀"]) == ["e"]

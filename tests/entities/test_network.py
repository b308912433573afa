"""The network of names, against NumPy."""

import random

import numpy as np
import pytest

from fastseg import LexiconError, Segmenter
from fastseg.compiler.records import hash_table
from fastseg.entities import model
from fastseg.entities._network import FIXED_ROWS, KEYS, MAX_REACH, PLACE_ROWS, descriptions
from fastseg.lexicon.container import Container
from fastseg.tagging.shipped import shipped_tagger

PARTS = ["王小明", "北京", "大学", "在", "的", "，", "。", "发展中国家", "𠮷", "說", "龘"]
FORBIDDEN = -128


def features(text):
    described = descriptions(Segmenter(), shipped_tagger().dictionary, text)
    return np.frombuffer(described, np.uint64).reshape(-1, 8)


def random_model(seed, keys):
    chance, sections = np.random.default_rng(seed), {}
    keys = chance.permutation(np.unique(keys[keys != 0]))[::2]
    checks, slots = hash_table("keys", keys, np.dtype("<u2"), sections)
    checks[slots] = keys.astype("<u2")
    reaches = chance.integers(0, MAX_REACH + 1, 3, np.uint8)
    limit = (8, 128)[seed % 2]  # the larger weights make sums wrap
    sections["table"] = chance.integers(-40, 40, (FIXED_ROWS + len(checks), 32), np.int8)
    sections["weights"] = chance.integers(-limit, limit, (3, 24, 32, 4), np.int8)
    sections |= {"biases": chance.integers(-999, 999, (3, 32), np.int16), "reaches": reaches}
    return sections, dict(zip(keys.tolist(), (FIXED_ROWS + slots).tolist(), strict=True))


def opened(sections):
    return model.open_network(Container.from_sections({"kind": model.KIND}, sections))


def scores_of(network, text):
    return np.frombuffer(network.scores(text), np.int8).reshape(-1, 12)


def plain_scores(line, sections, row_of):
    rows = [[row_of.get(key, 0) for key in own[:KEYS]] + own[KEYS:] for own in features(line).tolist()]
    states = (sections["table"][rows].sum(1) * 32).astype(np.int16)
    for weights, bias, reach in zip(
        sections["weights"], sections["biases"], sections["reaches"], strict=True
    ):
        inputs = np.pad((states >> 6).clip(0, 127), [(reach, reach), (0, 0)]).astype(np.int64)
        seen = np.hstack([inputs[tap * int(reach) :][: len(line)] for tap in range(3)])
        sums = (seen @ weights.swapaxes(1, 2).reshape(96, 32) + bias).astype(np.int16)
        states = states + sums
    return (sums[:, :12] >> 7).clip(-127, 127)


@pytest.mark.parametrize("portable", ["", "1"])
@pytest.mark.parametrize("seed", range(4))
def test_each_line_scores_as_in_numpy(monkeypatch, seed, portable):
    chance = random.Random(seed)
    lines = ["".join(chance.choices(PARTS, k=count)) for count in (1, 2, 5, 30, 200, 3)]
    sections, row_of = random_model(seed, features("\n".join(lines))[:, :KEYS])
    shipped_tagger(), Segmenter()  # opened before the setting changes
    monkeypatch.setenv("FASTSEG_PORTABLE", portable)
    line_break = np.full((1, 12), FORBIDDEN)
    expected = np.vstack(
        [part for line in lines for part in (plain_scores(line, sections, row_of), line_break)]
    )
    assert np.array_equal(scores_of(opened(sections), "\n".join(lines) + "\n"), expected)


def test_features_follow_the_words_and_ignore_script_and_width():
    own = features("我在图书馆\n１")
    assert ((own[:5, 3] - PLACE_ROWS) % 16).tolist() == [0, 0, 8, 5, 2]
    assert (own[:, 2] != 0).tolist() == [False, False, True, True, True, False, False]
    assert not own[5].any()
    assert np.array_equal(own, features("我在圖書館\r2"))


def test_no_name_splits_an_atom_or_has_a_space_at_its_edge():
    forbidden = scores_of(model.shipped_network(), "在abc 说") == FORBIDDEN
    assert forbidden[:, :4].astype(int).tolist() == [
        [0, 0, 0, 0],
        [0, 0, 1, 1],
        [1, 0, 1, 1],
        [1, 0, 0, 1],
        [1, 0, 1, 1],
        [0, 0, 0, 0],
    ]


@pytest.mark.parametrize("name", model.SECTIONS)
@pytest.mark.parametrize("size", [0, 6])
def test_a_table_of_the_wrong_size_is_refused(name, size):
    sections, _ = random_model(0, features("".join(PARTS))[:, :KEYS])
    with pytest.raises(LexiconError, match="damaged"):
        opened(sections | {name: bytes(size)})


def test_a_layer_that_would_read_past_its_margin_is_refused():
    sections, _ = random_model(0, features("".join(PARTS))[:, :KEYS])
    with pytest.raises(LexiconError, match="damaged"):
        opened(sections | {"reaches": bytes([1, 1, MAX_REACH + 1])})

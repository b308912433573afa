"""The second look against its plain definition, on random weights."""

from array import array
from random import Random

import numpy as np
import pytest

from fastseg import LexiconError, Segmenter
from fastseg.compiler.second_look import CHARACTER_ROWS, COMMON_ROWS, SECOND_UNITS, SecondLook
from fastseg.explain import explain
from fastseg.inner import Inner
from tests.helpers.gap_samples import ALPHABET, RandomModel

DOUBT = 150
KNOWN = "\0 " + ALPHABET[1:]


class RandomNetwork:
    def __init__(self, model):
        numbers = np.random.default_rng(1)
        self.model, self.weights = model, SecondLook.blank(np.array(list(map(ord, KNOWN))), DOUBT)
        self.weights.rows[:] = numbers.integers(-30, 30, self.weights.rows.shape)
        network = self.weights.network
        limits = {"first_biases": 99, "second_weights": 40, "second_biases": 999, "last_weights": 700}
        for name, limit in (limits | {"last_bias": 9999}).items():
            network[name] = numbers.integers(-limit, limit, network[name].shape)
        self.classes = dict(
            zip(model.words, numbers.integers(2, 256, len(model.words)).tolist(), strict=True)
        )
        self.sections = self.weights.sections(model.parts.vocabulary.symbols, list(self.classes.values()))

    def inputs(self, text, scores, gap):
        """`scores` has one for every gap of a text of Han characters."""

        def character(at):
            return " " if not 0 <= at < len(text) else text[at] if text[at] in ALPHABET else "\0"

        def pair_class(at):
            pair = character(at) + character(at + 1)
            is_listed = pair in self.model.pairs or any(word.startswith(pair) for word in self.classes)
            return 0 if " " in pair else self.classes.get(pair, int(is_listed))

        def longest(wanted):
            spans = [
                (len(word), start, self.classes[word])
                for word in self.classes
                for start in range(len(text))
                if len(word) > 2 and text.startswith(word, start) and wanted(start, start + len(word))
            ]
            # The words that the jump table does not reach come by start.
            return max(spans, key=lambda span: (min(span[0], 5), span[1], span[0]), default=(2, gap, 0))

        steps = [
            min(max(scores[at], -127), 128) + 127 >> 3 if 0 < at < len(text) else 32
            for at in range(gap - 3, gap + 4)
        ]
        a, b, c, d = map(character, range(gap - 2, gap + 2))
        steps.append(sum(same << bit for bit, same in enumerate([b == c, a == b, c == d, a == c, b == d])))
        ending, starting = longest(lambda _, end: end == gap), longest(lambda start, _: start == gap)
        length, start, crossing = longest(lambda start, end: start < gap < end)
        classes = [*map(pair_class, range(gap - 3, gap + 2)), ending[2], starting[2], crossing]
        numbers = [max(KNOWN.find(character(at)), 0) for at in range(gap - 3, gap + 3)]
        return [
            *(64 * place + step for place, step in enumerate(steps)),
            *(512 + 256 * place + number for place, number in enumerate(classes)),
            48 + 4 * min(ending[0] - 2, 3) + min(starting[0] - 2, 3),
            103 + (5 * min(gap - start, 4) + min(start + length - gap, 4) if crossing else 0),
            *(COMMON_ROWS + CHARACTER_ROWS * number + place for place, number in enumerate(numbers)),
        ]

    def change(self, inputs):
        network = self.weights.network
        first = (network["first_biases"] + self.weights.rows[inputs].sum(0)).clip(0, 127)
        second = network["second_weights"].swapaxes(0, 1).reshape(SECOND_UNITS, -1) @ first
        second = (second + network["second_biases"] >> 6).clip(0, 127)
        return int(second @ network["last_weights"] + network["last_bias"]) >> 10

    def scores(self, text):
        first = [0, *self.model.scores(text)]
        return [
            score + (self.change(self.inputs(text, first, gap)) if -DOUBT < score <= DOUBT else 0)
            for gap, score in enumerate(first[1:], 1)
        ]


@pytest.fixture(scope="module")
def network():
    return RandomNetwork(RandomModel(Random(1)))


@pytest.mark.parametrize("portable", ["", "1"])
def test_every_call_follows_the_plain_definition(network, portable, monkeypatch):
    monkeypatch.setenv("FASTSEG_PORTABLE", portable)
    random, segmenter = Random(2), Segmenter(network.model.lexicon(**network.sections))
    texts, cuts = [network.model.text(random, random.choice((1, 2, 5, 5, 25))) for _ in range(30)], []
    for text in texts:
        scores = network.scores(text)
        gaps = explain(text, segmenter).gaps
        assert [gap.score for gap in gaps] == [(2 * score - 1) / 16 for score in scores]
        changes = [sum(part[2] for part in gap.parts if part[0] == "second look") for gap in gaps]
        assert changes == list((np.array(scores) - network.model.scores(text)) / 8)
        ends = [gap for gap, score in enumerate(scores, 1) if score > 0]
        cuts.append([text[start:end] for start, end in zip([0, *ends], [*ends, None], strict=True)])
        assert segmenter.cut(text) == segmenter.nbest(text, 1)[0][0] == cuts[-1]
        assert [token.text for token in segmenter.tokenize(text)] == cuts[-1]
        assert all(
            edge.score == gaps[edge.end - 1].score for edge in segmenter.lattice(text) if edge.end < len(text)
        )
    assert cuts != list(map(network.model.cut, texts))
    assert segmenter.cut("\n".join(texts)) == [token for cut in cuts for token in ("\n", *cut)][1:]
    packed = Inner(segmenter).cut_utf8("".join(text + "\n" for text in texts).encode())
    assert packed.decode().splitlines() == list(map(" ".join, cuts))


def test_given_scores_take_its_place_and_yield_to_atoms_and_the_user(network):
    class Joining(Segmenter):
        def _guidance(self, text, *_):
            return array("q"), None, array("h", [self.addition] * (len(text) + 1))

    segmenter = Joining(network.model.lexicon(**network.sections), patterns=["."], user_words=["己己己己"])
    text = network.model.text(Random(3), 20).replace("己", "")
    segmenter.addition = 0
    assert segmenter.cut(text) == network.model.cut(text)
    segmenter.addition = -0x8000
    assert segmenter.cut(f"{text}己己己己丙 abc") == [text, "己己己己", "丙", " ", "abc"]
    assert {"neural"} == {gap.parts[0][0] for gap in explain(text, segmenter).gaps}
    segmenter.addition = 0x7FFF
    assert segmenter.cut(f"{text}abc") == [*text, "abc"]


@pytest.mark.parametrize("name", ["network", "rows", "characters", "classes"])
def test_a_section_that_is_too_short_is_refused(network, name):
    short = network.sections[f"second.{name}"][:-1]
    with pytest.raises(LexiconError, match="damaged"):
        network.model.lexicon(**network.sections | {f"second.{name}": short})

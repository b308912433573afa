"""Both passes from scores to names, against plain Python."""

import functools
import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from fastseg.entities import _spans as kernel
from fastseg.entities._spans import KIND_NAMES, best_names

FORBIDDEN = -128


def own_score(scores, start, end, kind):
    roles = [3] if end - start == 1 else [0, *[1] * (end - start - 2), 2]
    values = [int(scores[start + offset, 4 * kind + role]) for offset, role in enumerate(roles)]
    return -np.inf if FORBIDDEN in values else sum(values)


def best_total(scores, bonuses):
    @functools.cache
    def upto(end):
        spans = [(start, end, kind) for start in range(end) for kind in range(3)]
        totals = (upto(span[0]) + own_score(scores, *span) + bonuses[span] for span in spans)
        return max([upto(end - 1), *totals]) if end else 0

    return upto(len(scores))


def found(text, scores, twice):
    names = best_names(text, bytearray(scores), twice)
    assert all(name.text == text[name.start : name.end] for name in names)
    assert all(first.end <= second.start for first, second in pairwise(names))
    return [(name.start, name.end, KIND_NAMES.index(name.kind)) for name in names]


def plain_bonuses(text, spans):
    counts = Counter((text[a:b], kind) for a, b, kind in spans if 1 < b - a <= kernel.LONGEST_REPEAT)

    def is_inside(name, start):
        spare = 1 if counts[name, 0] else 0
        return any(a <= start and start + len(name) <= b and b - a - len(name) > spare for a, b, _ in spans)

    places = {
        name: [at for at in range(len(text)) if text.startswith(name, at) and not is_inside(name, at)]
        for name, _ in counts
    }

    def is_stray(name):
        return any(
            counts[shorter, 0] > counts[name, 0]
            and 100 * len(places[name]) < kernel.STRAY_SHARE * len(places[shorter])
            for shorter in (name[1:], name[:-1])
        )

    bonuses = Counter()
    for (name, kind), count in counts.items():
        share = 100 * count // len(places[name])
        if share >= kernel.LEAST_SHARE and not is_stray(name):
            full = kernel.FIRST_BONUS + kernel.DOUBLING_BONUS * (count.bit_length() - 1)
            for start in places[name]:
                bonuses[start, start + len(name), kind] = (
                    full * min(share, kernel.FULL_SHARE) // kernel.FULL_SHARE
                )
    return bonuses


@pytest.mark.parametrize("seed", range(60))
def test_each_pass_finds_the_best_spans(seed):
    text = "".join(random.Random(seed).choices(["ab", "éab", "甲乙", "甲𠮷"][seed % 4], k=40))
    chance = np.random.default_rng(seed)
    scores = chance.integers(-30, 12, (len(text), 12), np.int8) - np.int8([0, 0, 0, 9] * 3)
    scores[:, :4] += seed % 3 * 3
    scores[chance.random(scores.shape) < 0.05] = FORBIDDEN
    first, second = found(text, scores, False), found(text, scores, True)
    assert sum(own_score(scores, *span) for span in first) == best_total(scores, Counter())
    bonuses = plain_bonuses(text, first)
    assert sum(own_score(scores, *span) + bonuses[span] for span in second) == best_total(scores, bonuses)


def people(text, margins):
    """Scores by which each (start, end) is a person, by so many steps."""
    scores = np.full((len(text), 12), -60, np.int8)
    for (start, end), margin in margins.items():
        scores[start, 0], scores[start + 1 : end - 1, 1], scores[end - 1, 2] = 20, 0, margin - 20
    return scores


def test_a_name_that_is_plain_elsewhere_wins_a_close_call_and_no_other():
    text = "花荣，" * 5
    scores = people(text, {(0, 2): 9, (3, 5): 9, (6, 8): 9, (9, 11): -4, (12, 14): -70})
    assert [start for start, _, _ in found(text, scores, False)] == [0, 3, 6]
    assert [start for start, _, _ in found(text, scores, True)] == [0, 3, 6, 9]


@pytest.mark.parametrize(("margin", "last"), [(12, "宋江"), (60, "宋江道")])
def test_a_stray_character_goes_unless_the_model_is_sure_of_it(margin, last):
    text = "宋江，" * 4 + "宋江道"
    scores = people(text, {**{(start, start + 2): 9 for start in range(0, 15, 3)}, (12, 15): margin})
    assert best_names(text, bytearray(scores))[-1].text == last


def test_many_different_names_all_count():
    names = [chr(0x4E00 + number) + chr(0x6000 + number % 7) for number in range(3000)]
    text = "".join(name + "，" for name in names * 2)
    scores = people(text, {(at, at + 2): 9 if at < len(text) // 2 else -2 for at in range(0, len(text), 3)})
    assert [name.text for name in best_names(text, bytearray(scores))] == names * 2


def test_scores_of_another_text_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        best_names("甲乙", bytearray(12))

"""Score a segmentation against gold by the measures of the SIGHAN bakeoffs. Whitespace is ignored."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from fastseg.errors import InputError
from fastseg.files.notices import notify

Tagged = Sequence[tuple[str, str]]
_MIN_LIKENESS = 0.5  # below this the two files are out of step, rather than differing by a misprint
_MAX_ALIGNED = 5000  # aligning takes quadratic time


class Scores(NamedTuple):
    """Fractions from 0 to 1. With no list of known words, every word counts as known."""

    precision: float
    recall: float
    f1: float
    oov_rate: float
    oov_recall: float
    iv_recall: float
    gold_words: int
    predicted_words: int


class TagScores(NamedTuple):
    character_accuracy: float  # characters whose word has the right tag, however it was cut
    precision: float  # these three count a word that has both its ends and its tag right
    recall: float
    f1: float
    unknown_accuracy: float  # recall on the words that are not known
    unknown_words: int


class _Word(NamedTuple):
    start: int
    end: int
    text: str
    tag: str


def _ratio(part: float, whole: float) -> float:
    return part / whole if whole else 0.0


def _placed(sentence: Tagged) -> tuple[list[_Word], str]:
    """The words with their offsets in the text, and that text, both without whitespace."""
    words, pieces, position = [], [], 0
    for word, tag in sentence:
        if piece := "".join(word.split()):
            words.append(_Word(position, position + len(piece), word, tag))
            pieces.append(piece)
            position += len(piece)
    return words, "".join(pieces)


def _realigned(words: list[_Word], text: str, gold_text: str, number: int) -> list[_Word]:
    """Move words to the offsets of a gold text that differs a little, as the bakeoff's own does."""
    import difflib

    matcher = difflib.SequenceMatcher(None, text, gold_text, autojunk=False)
    if max(len(text), len(gold_text)) > _MAX_ALIGNED or matcher.ratio() < _MIN_LIKENESS:
        raise InputError(
            f"sentence {number} is not the same text: the gold has {gold_text[:20]!r}, "
            f"the prediction {text[:20]!r}"
        )
    moved = []
    for start, gold_start, size in matcher.get_matching_blocks():
        shift = gold_start - start
        inside = (word for word in words if start <= word.start and word.end <= start + size)
        moved += [word._replace(start=word.start + shift, end=word.end + shift) for word in inside]
    return moved + [_Word(0, 0, "", "")] * (len(words) - len(moved))  # the rest count, and are wrong


def _paired(gold: Iterable[Tagged], predicted: Iterable[Tagged]) -> Iterator[tuple[list[_Word], list[_Word]]]:
    sides = [(placed for placed in map(_placed, side) if placed[1]) for side in (gold, predicted)]
    differing = 0
    for number, (expected, found) in enumerate(itertools.zip_longest(*sides), 1):
        if expected is None or found is None:
            shorter = "gold" if expected is None else "prediction"
            raise InputError(f"the {shorter} ends after {number - 1} sentences, before the other does")
        if expected[1] == found[1]:
            yield expected[0], found[0]
        else:
            differing += 1
            yield expected[0], _realigned(found[0], found[1], expected[1], number)
    if differing:
        notify(f"the text of {differing} sentence(s) differs from the gold; the words there count as wrong")


def score(
    gold: Iterable[Sequence[str]], predicted: Iterable[Sequence[str]], known: Container[str] | None = None
) -> Scores:
    """A word is right if both its ends are. A gold word that is not in `known` is out of vocabulary."""
    untagged = [([(word, "") for word in words] for words in side) for side in (gold, predicted)]
    tally: Counter[tuple[bool, bool]] = Counter()  # gold words by (known, found)
    predicted_words = 0
    for expected, found in _paired(*untagged):
        spans = {word[:2] for word in found}
        tally.update((known is None or word.text in known, word[:2] in spans) for word in expected)
        predicted_words += len(found)
    gold_words, right = tally.total(), tally[True, True] + tally[False, True]
    unknown = tally[False, True] + tally[False, False]
    return Scores(
        precision=_ratio(right, predicted_words),
        recall=_ratio(right, gold_words),
        f1=_ratio(2 * right, gold_words + predicted_words),
        oov_rate=_ratio(unknown, gold_words),
        oov_recall=_ratio(tally[False, True], unknown),
        iv_recall=_ratio(tally[True, True], gold_words - unknown),
        gold_words=gold_words,
        predicted_words=predicted_words,
    )


def score_tags(
    gold: Iterable[Tagged], predicted: Iterable[Tagged], known: Container[str] | None = None
) -> TagScores:
    """Score sentences of (word, tag) pairs. The prediction may cut the text differently."""
    characters = right_characters = gold_words = predicted_words = right = unknown = right_unknown = 0
    for expected, found in _paired(gold, predicted):
        tag_at = {position: word.tag for word in found for position in range(word.start, word.end)}
        tag_of = {word[:2]: word.tag for word in found}
        for start, end, text, tag in expected:
            right_characters += sum(tag_at.get(position) == tag for position in range(start, end))
            is_right = tag_of.get((start, end)) == tag
            right += is_right
            if known is not None and text not in known:
                unknown += 1
                right_unknown += is_right
        characters += expected[-1].end
        gold_words += len(expected)
        predicted_words += len(found)
    return TagScores(
        character_accuracy=_ratio(right_characters, characters),
        precision=_ratio(right, predicted_words),
        recall=_ratio(right, gold_words),
        f1=_ratio(2 * right, gold_words + predicted_words),
        unknown_accuracy=_ratio(right_unknown, unknown),
        unknown_words=unknown,
    )

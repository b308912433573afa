"""Remake the neural head of names, the small model that it teaches, and the classifier of kinds.

They learn on the built lexicon's words and the built tagger's dictionary, so build before, and again after.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import torch
from numpy.typing import NDArray

from fastseg import Segmenter
from fastseg.compiler.class_model import NAME_WEIGHTS
from fastseg.entities import model
from fastseg.entities._spans import KIND_NAMES
from fastseg.neural import names as neural
from lexicons.recipe.inputs import step_parser
from lexicons.recipe.labels.texts import NAMES, read_texts
from lexicons.recipe.names import texts
from lexicons.recipe.names.head import head_odds, log_chances, train_head
from lexicons.recipe.names.kinds import name_weights
from lexicons.recipe.names.labels import CERTAIN, Sentence, chances_of, corpora, is_held_out, joined
from lexicons.recipe.names.made import made_sentences
from lexicons.recipe.names.student import Lesson, Student, chosen_keys
from lexicons.recipe.names.swaps import Swapper

SWAPS = 5  # copies of each sentence with other names
KINDS_TEXT = 400_000  # characters of each text, for the classifier


def make_head(data: Path, cache: Path) -> None:
    states, labels, standards = [], [], []
    for name, sentences in (corpora(data) | {"made": made_sentences()}).items():
        for number, own in enumerate(texts.states_of([text for text, _ in sentences], cache)):
            if not is_held_out(number):
                states.append(own)
                labels.append(sentences[number].labels())
                standards.append(int(name == "gsd"))
    head = train_head(states, labels, standards)
    np.savez(neural.PATH, **{name: weights.half().numpy() for name, weights in head.state_dict().items()})


def taught(data: Path, cache: Path) -> Iterator[tuple[str, NDArray]]:
    """Sentences and the head's log-odds. GSD is among them, since it has a standard of its own."""
    treebank = [text for text, _ in corpora(data)["gsd"]]
    parts = [(part, texts.states_of(part, cache)) for part in (treebank, texts.novel_sentences(data))]
    for source in (parts, texts.encoded_clauses(data, cache)):
        for sentences, states in source:
            yield from zip(sentences, head_odds(neural.shipped_head(), states), strict=True)


def _softened(odds: NDArray) -> NDArray:
    return (log_chances(torch.from_numpy(odds)).exp() * CERTAIN).round().byte().numpy()


def lessons(data: Path, cache: Path, by_head: list[tuple[str, NDArray]]) -> dict[str, Lesson]:
    labelled = corpora(data)
    gold = [
        one
        for name in ("aishell", "weibo", "weibo")
        for n, one in enumerate(labelled[name])
        if not is_held_out(n)
    ]
    gold += made_sentences()
    sentences = gold + [Sentence.decoded(text, odds) for text, odds in by_head]
    swapper, named = Swapper(data, sentences), [sentence for sentence in sentences if sentence.names]
    return {
        "lac": Lesson.of(((text, chances_of(own)) for text, own in texts.lac_sentences(data, cache)), True),
        "gold": Lesson.of((sentence.text, sentence.chances()) for sentence in gold),
        "head": Lesson.of((text, _softened(odds)) for text, odds in by_head),
        "swaps": Lesson.of((one.text, one.chances()) for one in swapper.swapped(named * SWAPS)),
    }


def make_student(lessons: dict[str, Lesson]) -> Student:
    student = Student(chosen_keys(list(lessons.values())))
    lac, gold, head, swaps = map(student.examples, lessons.values())
    student.learn([(lac, 1), (gold, 1), (head, 1), (swaps, 0.5)])
    student.learn([(lac, 0.2), (gold, 5), (head, 4), (swaps, 1)], rate=0.7)
    return student


def make_kinds(data: Path) -> None:
    segmenter = Segmenter()

    def labelled() -> Iterator[Sentence]:
        for source in read_texts(data, NAMES):
            text = source.text[: source.text.rfind("\n", 0, KINDS_TEXT) + 1]
            found = [(name.start, name.end, KIND_NAMES.index(name.kind)) for name in segmenter.entities(text)]
            yield Sentence(text, found)
        gold = [one for number, one in enumerate(corpora(data)["aishell"]) if not is_held_out(number)]
        yield joined([*Swapper(data, gold).swapped(gold * SWAPS), Sentence("", [])], "\n")

    Path(NAME_WEIGHTS).write_bytes(name_weights(labelled()))


def main() -> None:
    args = step_parser(__doc__).parse_args()
    make_head(args.data, args.cache)
    student = make_student(lessons(args.data, args.cache, list(taught(args.data, args.cache))))
    Path(model.PATH).write_bytes(student.packed())
    make_kinds(args.data)


if __name__ == "__main__":
    main()

"""Sentences with their names, and the labels of their characters."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.entities._spans import KIND_NAMES, best_names

LABELS = 13  # no name, then the lanes of fastseg/entities/_labels.pxd
BEGINS, CONTINUES, ENDS, ALONE = range(1, 5)
STEPS = 4
CERTAIN = 255
MARKS = ("PER", "LOC", "ORG")
_SERVICES = ("微博", "微信")  # organizations in AISHELL alone
NAMELESS_SHARE = 0.6  # of AISHELL's clauses without a name that are kept


class Sentence(NamedTuple):
    text: str
    names: list[tuple[int, int, int]]  # start, end, and the number of the kind

    @classmethod
    def decoded(cls, text: str, odds: NDArray) -> Sentence:
        names = best_names(
            text, bytearray(np.rint(odds * STEPS).clip(-127, 127).astype(np.int8)), twice=False
        )
        return cls(text, [(name.start, name.end, KIND_NAMES.index(name.kind)) for name in names])

    def labels(self) -> NDArray:
        labels = np.zeros(len(self.text), np.int8)
        for start, end, kind in self.names:
            labels[start:end] = 4 * kind + CONTINUES
            labels[end - 1] = 4 * kind + ENDS
            labels[start] = 4 * kind + (BEGINS if end - start > 1 else ALONE)
        return labels

    def chances(self) -> NDArray:
        return chances_of(self.labels())


def chances_of(labels: NDArray) -> NDArray:
    """A row for each character, in 255ths. That of the label -1 is empty, and teaches nothing."""
    return (np.eye(LABELS + 1, LABELS, dtype=np.uint8) * CERTAIN)[labels]


def joined(sentences: Iterable[Sentence], separator: str) -> Sentence:
    texts, names, shift = [], [], 0
    for text, own in sentences:
        texts.append(text)
        names += [(start + shift, end + shift, kind) for start, end, kind in own]
        shift += len(text) + len(separator)
    return Sentence(separator.join(texts), names)


def read_labelled(path: Path) -> Iterator[Sentence]:
    """Lines of `span/PER`, or of `word/B-PER word/I-PER`."""
    for line in path.read_text(encoding="utf-8").splitlines():
        text, names = "", list[tuple[int, int, int]]()
        for span, _, label in (item.rpartition("/") for item in line.split()):
            start = names.pop()[0] if label.startswith("I-") and names else len(text)
            text += span
            if label != "O":
                names.append((start, len(text), MARKS.index(label[-3:])))
        yield Sentence(text, names)


def punctuated(clauses: Iterable[Sentence]) -> Iterator[Sentence]:
    """AISHELL is clauses of news in their order, without any mark."""
    chance, group = random.Random(0), []
    for clause in clauses:
        if clause.names or chance.random() >= 1 - NAMELESS_SHARE:
            group.append(clause)
            text, names = joined(group, "，")
            if len(text) > chance.randint(12, 60):
                names = [name for name in names if text[name[0] : name[1]] not in _SERVICES]
                yield Sentence(text + chance.choice(["。", "。", ""]), names)
                group = []


def corpora(data: Path) -> dict[str, list[Sentence]]:
    """What people labelled."""
    folder = data / "labelled"
    return {
        "aishell": list(punctuated(read_labelled(folder / "aishell.ner.txt"))),
        "gsd": list(read_labelled(folder / "gsd-train.ner.txt")),
        "weibo": list(read_labelled(folder / "weibo.ner.txt")),
    }


def is_held_out(number: int) -> bool:
    """A tenth of the sentences, in runs, since neighbours share their names."""
    return number // 40 % 10 == 3

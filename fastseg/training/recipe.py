"""What the trainers of the unit models share: reading a corpus into units, and packing the model."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from fastseg.errors import FastsegError, InputError, SettingError
from fastseg.lexicon.container import pack
from fastseg.lexicon.folding import DEFAULT_FOLDS, fold_names, fold_table
from fastseg.models.units import Array, UnitReader, Units
from fastseg.models.unsupervised import atoms


def _silent(message: str) -> None:
    pass


@dataclass(frozen=True)
class Recipe:
    """The settings that every kind has."""

    spaced: bool = False  # whether the units are syllables between spaces
    fold: Sequence[str] = DEFAULT_FOLDS
    factoids: bool = True
    seed: int = 1
    sources: Sequence[str] = ()
    report: Callable[[str], None] = _silent

    @cached_property
    def _fold_pairs(self) -> Array:
        pairs = sorted(pair for pair in fold_table(self.fold).items() if max(pair) <= 0xFFFF)
        return np.array(pairs, np.uint16).reshape(-1, 2)

    @cached_property
    def reader(self) -> UnitReader:
        return UnitReader(self._fold_pairs, self.spaced)

    def spell(self, word: str) -> str:
        """A corpus's word as it stands in running text, where spaces part the syllables."""
        return word.replace("_", " ") if self.spaced and all(word.split("_")) else word

    def read_segmented(self, sentences: Iterable[Sequence[str]]) -> tuple[Units, Array]:
        """The units of all the sentences, and a 1 at the last unit of each word."""
        gap = " " * self.spaced
        lines, sizes = [], []
        for words in sentences:
            if words:
                lines.append(gap.join(map(self.spell, words)))
                sizes += [len(word) + len(gap) for word in words[:-1]]
                sizes.append(len(words[-1]) + 1)
        units = self.reader.read("\n".join(lines))
        if not len(units.stops):
            raise InputError(
                "the corpus has no words: give a sentence on each line, with spaces between words"
            )
        word = np.searchsorted(np.cumsum(sizes), units.starts, side="right")
        cuts = units.stops.copy()
        cuts[:-1] |= word[:-1] != word[1:]
        if cuts.all():
            example = "học_sinh" if self.spaced else "我们 学习"
            raise InputError(f"the corpus has no word of two or more units: write words as in {example}")
        if np.array_equal(cuts, units.stops):
            raise InputError(
                "the corpus is not segmented: put spaces between its words, or use --kind pmi or gibbs"
            )
        return units, cuts

    def read_raw(self, lines: Iterable[str]) -> tuple[Array, Array]:
        """The symbols and stops that the unsupervised kinds learn from."""
        text = "\n".join(lines)
        symbols, stops, _ = atoms(text, self.reader.read(text), self.spaced, self.factoids)
        if stops.all():
            raise InputError(
                "the corpus has no running text to learn from: give raw text, "
                "and add --units syllables if spaces part its syllables"
            )
        return symbols, stops

    def pack(self, kind: str, meta: Mapping[str, Any], sections: Mapping[str, Any]) -> bytes:
        common = {
            "kind": kind,
            "units": "syllables" if self.spaced else "characters",
            "fold": fold_names(self.fold),
            "factoids": self.factoids,
            "sources": list(self.sources),
        }
        return pack({**common, **meta}, {"fold": self._fold_pairs, **sections})


def chosen_features(features: Sequence[str], without: Collection[str]) -> list[str]:
    if unknown := set(without).difference(features):
        raise SettingError(
            f"no features named {min(unknown)!r} to leave out: choose from {', '.join(features)}"
        )
    if not (chosen := [name for name in features if name not in without]):
        raise SettingError("no features are left to train on")
    return chosen


def require(module: str, package: str) -> Any:
    """Import a library of the `train` extra."""
    try:
        return import_module(module)
    except ImportError:
        raise FastsegError(f"training this kind needs {package}: run pip install {package}") from None

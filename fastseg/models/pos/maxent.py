"""Ng and Low's three maximum entropy taggers (2004, sections 3 to 5)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from fastseg.lexicon.container import Container
from fastseg.models._units import slices, token_ends
from fastseg.models.base import UnitModel, open_model, weight_table
from fastseg.models.features._keymap import KeyMap
from fastseg.models.pos import KINDS, features
from fastseg.models.pos._beam import Search
from fastseg.models.units import Array, Units

SPACE_TAG = "x"


def places(kind: str) -> int:
    """How many labels a tag has: in the joint tagger, one for each of b, m, e and s."""
    return 4 if kind == "pos-joint" else 1


class Tagger(UnitModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        tags = container.meta["tags"]
        if self.spaced or not isinstance(tags, list) or not all(isinstance(tag, str) for tag in tags):
            raise ValueError("its description is not a tagger's")
        self.tags: tuple[str, ...] = tuple(tags)
        self._weights = weight_table(container, len(self.tags) * places(self.kind))
        self._vocabulary = container.section("vocabulary")

    @cached_property
    def known_words(self) -> frozenset[str]:
        """The words of its training corpus, as they were spelt there."""
        return frozenset(str(self._vocabulary, "utf-8", "replace").split("\n"))

    def tag(self, text: str) -> list[tuple[str, str]]:
        """The tokens of `cut`, each with its tag."""
        words = self.cut(text)
        return list(zip(words, self.tag_words(words), strict=True))

    def tag_words(self, words: Iterable[str]) -> list[str]:
        """The tag of each word, however it was cut. Whitespace is tagged x."""
        if isinstance(words, str):
            raise TypeError("expected a list of words, not one str")
        words = list(words)
        for word in words:
            if not isinstance(word, str):
                raise TypeError(f"a word must be a str, not {type(word).__name__}")
        units, cuts, indexes = features.read_words(self._reader, words)
        if not len(cuts):
            return [SPACE_TAG] * len(words)
        if self.kind == "pos-word":
            keys, stops = features.word_keys(units, cuts), units.stops[cuts == 1]
            cuts = np.ones_like(stops)
        else:
            keys, stops = features.character_keys(units, cuts), units.stops
        _, tags = Search(self._weights, places(self.kind), keys, stops).tag_words(cuts)
        return self._name(len(words), indexes, tags[cuts == 1])

    def _name(self, count: int, indexes: Array, tags: Array) -> list[str]:
        names = [SPACE_TAG] * count
        for index, tag in zip(indexes.tolist(), tags.tolist(), strict=True):
            names[index] = self.tags[tag]
        return names


class PipelineTagger(Tagger):
    """Segments first, with a model that its file holds whole."""

    def __init__(self, container: Container) -> None:
        super().__init__(container)
        inner = Container.from_bytes(container.section("segmenter"), container.name)  # type: ignore[arg-type]
        segmenter = None if inner.kind in KINDS else open_model(inner)
        if not isinstance(segmenter, UnitModel) or segmenter.spaced:
            raise ValueError("it holds no segmenter of characters")
        self._segmenter = segmenter

    def _decode(self, text: str, units: Units) -> Array:
        return self._segmenter._decode(text, units)


class JointTagger(Tagger):
    """Segments and tags in one search."""

    def __init__(self, container: Container) -> None:
        super().__init__(container)
        self._words = KeyMap(container.section("words"))

    def _search(self, text: str, units: Units) -> tuple[Array, Array]:
        search = Search(self._weights, 4, features.window_keys(units), units.stops)
        cuts, tags = search.tag_jointly(units.symbols, self._words)
        return self._join_factoids(text, units, cuts), tags

    def _decode(self, text: str, units: Units) -> Array:
        return self._search(text, units)[0]

    def tag(self, text: str) -> list[tuple[str, str]]:
        if not isinstance(text, str):
            raise TypeError(f"text must be a str, not {type(text).__name__}")
        units = self._reader.read(text)
        cuts, tags = self._search(text, units)
        ends = token_ends(cuts, units.starts, units.ends, len(text))
        names = self._name(len(ends), ends.searchsorted(units.ends[cuts == 1]), tags[cuts == 1])
        return list(zip(slices(text, ends), names, strict=True))


def open_tagger(container: Container) -> Tagger:
    return (JointTagger if container.kind == "pos-joint" else PipelineTagger)(container)

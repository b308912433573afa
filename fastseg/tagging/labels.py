"""Joins a tagger, shipped or trained, to the engine."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from fastseg.engine.run._tags import Labeller
from fastseg.lexicon._tables import MappedTables
from fastseg.tagging.tagsets import UNIVERSAL_TAGS, to_universal


class _TrainedTagger:
    """A trained model, with the calls of the shipped tagger."""

    universal_tags = UNIVERSAL_TAGS

    def __init__(self, model: Any) -> None:
        self._model, self.tags = model, (*model.tags, "x")  # whitespace is x in any tag set

    def tag_words(self, words: list[str], universal: bool = False) -> list[str]:
        tags = self._model.tag_words(words)
        return list(map(to_universal, words, tags)) if universal else tags


def tagger_for(model: object) -> Any:
    if hasattr(model, "universal_tags"):
        return model
    if hasattr(model, "tag_words"):
        return _TrainedTagger(model)
    from fastseg.tagging.shipped import shipped_tagger

    return shipped_tagger()


def new_labeller(tables: MappedTables, model: object, user_tags: Iterable[tuple[str, str]]) -> Labeller:
    labeller = Labeller(tables, tagger_for(model))
    set_user_tags(labeller, user_tags)
    return labeller


def set_user_tags(labeller: Labeller, user_tags: Iterable[tuple[str, str | None]]) -> None:
    for word, tag in user_tags:
        labeller.set_user_tag(word, tag or None, tag and to_universal(word, tag))


def tag_words(
    labeller: Labeller, words: list[str], own: list[str | None], universal: bool
) -> list[tuple[str, str]]:
    """Tag words that were cut elsewhere. `own` has the user's tag of each, or is empty."""
    tags = labeller.tagger.tag_words(words, universal)
    for index, tag in enumerate(own):
        if tag:
            tags[index] = to_universal(words[index], tag) if universal else tag
    return list(zip(words, tags, strict=True))

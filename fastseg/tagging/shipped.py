"""The tagger that ships: building its file, and opening it on first use."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable

from fastseg.errors import LexiconError
from fastseg.lexicon import container
from fastseg.tagging._dictionary import MAX_TAGS, TagDictionary
from fastseg.tagging._features import Features
from fastseg.tagging._search import WordTagger

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.tagging.source import Source

KIND = "shipped-tagger"
_DICTIONARY = ("folded", "kinds", "dictionary", "profiles")
_SOURCES = ("People's Daily, January 1998, tagged at Peking University", "jieba's dict.txt")


def pack(source: Source, sources: Iterable[str] = ()) -> bytes:
    """The bytes of a tagger's file. `sources` names its training data."""
    from fastseg.tagging import dictionary

    meta = {"kind": KIND, "tags": dictionary.TAGS, "words": len(source.words), "sources": list(sources)}
    tables = dictionary.character_tables() | dictionary.word_tables(source.words | dictionary.TIME_WORDS)
    return container.pack(meta, tables | {"transitions": source.transitions, "weights": source.weights})


def build(source_folder: str | os.PathLike[str], output_path: str | os.PathLike[str]) -> None:
    """Compile the tagger-* files of `source_folder`."""
    from pathlib import Path

    from fastseg.io.atomic import replacing
    from fastseg.tagging.source import read_source

    data = pack(read_source(Path(source_folder)), _SOURCES)
    with replacing(output_path) as stream:
        stream.write(data)


def open_shipped(file: container.Container, without: Iterable[str] = ()) -> WordTagger:
    """`without` names the groups of features that its training left out."""
    if file.kind != KIND:
        raise LexiconError(f"{file.name}: a {file.kind} file, not the shipped tagger: reinstall fastseg")
    try:
        dictionary = TagDictionary(tuple(file.meta.get("tags", ())), *map(file.section, _DICTIONARY))
        weights = file.section("weights")
        features = Features(dictionary, len(weights) - MAX_TAGS, without)
        return WordTagger(features, file.section("transitions"), weights)
    except (ValueError, TypeError) as error:
        raise file.damaged(str(error)) from None


@functools.cache
def shipped_tagger() -> WordTagger:
    """The tagger, with `tag_words(words)` and `pairs(words)`. Threads may share it."""
    from fastseg.lexicon.shipped import TAGGER_PATH

    return open_shipped(container.Container.open(TAGGER_PATH))

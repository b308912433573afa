"""The tagger that ships: building its file, and opening it on first use."""

from __future__ import annotations

import functools
import os

from fastseg.errors import LexiconError
from fastseg.kernels.tagger import WordTagger
from fastseg.lexicon import container

KIND = "shipped-tagger"
_SECTIONS = ("folded", "kinds", "dictionary", "profiles", "transitions", "weights")


def build(source_folder: str | os.PathLike[str], output_path: str | os.PathLike[str]) -> None:
    """Compile the tagger-* files of `source_folder`."""
    from pathlib import Path

    from fastseg.models.tagging import dictionary
    from fastseg.models.tagging.source import read_source

    words, transitions, weights = read_source(Path(source_folder))
    meta = {
        "kind": KIND,
        "tags": dictionary.TAGS,
        "words": len(words),
        "sources": ["People's Daily, January 1998, tagged at Peking University", "jieba's dict.txt"],
    }
    tables = dictionary.character_tables() | dictionary.word_tables(words)
    container.write(output_path, meta, tables | {"transitions": transitions, "weights": weights})


def open_shipped(file: container.Container) -> WordTagger:
    if file.kind != KIND:
        raise LexiconError(f"{file.name}: a {file.kind} file, not the shipped tagger: reinstall fastseg")
    try:
        return WordTagger(tuple(file.meta.get("tags", ())), *map(file.section, _SECTIONS))
    except (ValueError, TypeError) as error:
        raise file.damaged(str(error)) from None


@functools.cache
def shipped_tagger() -> WordTagger:
    """The tagger, with `tag_words(words)` and `pairs(words)`. Threads may share it."""
    from fastseg.lexicon.shipped import TAGGER_PATH

    return open_shipped(container.Container.open(TAGGER_PATH))

"""The tagger that ships: building its file, and opening it on first use."""

from __future__ import annotations

import contextlib
import functools
import mmap
import os
from collections.abc import Iterable

from fastseg.errors import LexiconError
from fastseg.lexicon import container
from fastseg.tagging._dictionary import TagDictionary
from fastseg.tagging._search import WordTagger

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.tagging.source import Source

KIND = "shipped-tagger"
_DICTIONARY = ("characters", "dictionary", "profiles")
_HUGE_PAGE = 1 << 21
_SOURCES = (
    "open text, tagged by LAC",
    "HKCanCor",
    "UD Chinese GSDSimp, training split",
    "AISHELL-NER",
    "the word lists of jieba and cutword",
)


def pack(source: Source, sources: Iterable[str] = ()) -> bytes:
    """The bytes of a tagger's file. `sources` names its training data."""
    from fastseg.tagging import dictionary

    meta = {"kind": KIND, "tags": dictionary.TAGS, "words": len(source.table.words), "sources": list(sources)}
    weights = {"weights": source.weights, "universal": source.universal}
    return container.pack(meta, dictionary.word_tables(source.table) | weights)


def build(source_folder: str | os.PathLike[str], output_path: str | os.PathLike[str]) -> None:
    """Compile the tagger-* files of `source_folder`."""
    from pathlib import Path

    from fastseg.files.atomic import replacing
    from fastseg.tagging.source import read_source

    data = pack(read_source(Path(source_folder)), _SOURCES)
    with replacing(output_path) as stream:
        stream.write(data)


def in_huge_pages(sections: Iterable[memoryview]) -> list[memoryview]:
    """Copies, where the system has such pages. Tables read at random then miss the TLB far less."""
    sections = list(sections)
    if not hasattr(mmap, "MADV_HUGEPAGE"):
        return sections
    # With a spare page at each end, every byte lies in a whole one wherever the map starts.
    size = sum(len(section) + 64 for section in sections) + 2 * _HUGE_PAGE
    memory, start, copies = mmap.mmap(-1, size, mmap.MAP_PRIVATE), _HUGE_PAGE, []
    with contextlib.suppress(OSError):
        memory.madvise(mmap.MADV_HUGEPAGE)
    for section in sections:
        memory[start : start + len(section)] = section
        copies.append(memoryview(memory)[start : start + len(section)])
        start += -(-len(section) // 64) * 64
    return copies


def open_shipped(file: container.Container) -> WordTagger:
    if file.kind != KIND:
        raise LexiconError(f"{file.name}: a {file.kind} file, not the shipped tagger: reinstall fastseg")
    try:
        *words, weights, universal = in_huge_pages(map(file.section, (*_DICTIONARY, "weights", "universal")))
        return WordTagger(TagDictionary(tuple(file.meta.get("tags", ())), *words), weights, universal)
    except (ValueError, TypeError) as error:
        raise file.damaged(str(error)) from None


@functools.cache
def shipped_tagger() -> WordTagger:
    """The tagger, with `tag_words(words)` and `pairs(words)`. Threads may share it."""
    from fastseg.lexicon.shipped import TAGGER_PATH

    return open_shipped(container.Container.open(TAGGER_PATH))

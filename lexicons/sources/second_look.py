"""The committed weights of the second look."""

from __future__ import annotations

import io
import lzma
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fastseg.compiler.records import Sections
from fastseg.compiler.second_look import SecondLook, word_classes
from fastseg.compiler.vocabulary import Vocabulary

if TYPE_CHECKING:
    from lexicons.sources.standard import Sources

_NAME = "second-look.npy.xz"


def write_second_look(weights: SecondLook, folder: Path) -> None:
    stream = io.BytesIO()
    for array in weights:
        np.save(stream, array, allow_pickle=False)
    (folder / _NAME).write_bytes(lzma.compress(stream.getvalue()))


def read_second_look(folder: Path) -> SecondLook:
    stream = io.BytesIO(lzma.decompress((folder / _NAME).read_bytes()))
    return SecondLook._make(np.load(stream, allow_pickle=False) for _ in SecondLook._fields)


def second_look_sections(weights: SecondLook, sources: Sources, vocabulary: Vocabulary) -> Sections:
    """`vocabulary` is that of `sources.parts()`."""
    by_id = np.argsort(vocabulary.ids_of(sources.words[: len(vocabulary)]))
    return weights.sections(
        vocabulary.symbols, word_classes(sources.tags, sources.seen, sources.listed)[by_id]
    )

"""The committed sources of the fine and the coarse size. They go with one `words.tsv.xz` and its weights."""

from __future__ import annotations

import io
import lzma
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fastseg import Lexicon, Segmenter
from fastseg.compiler import layers
from fastseg.compiler.assembly import Parts, assemble
from fastseg.compiler.sizes import add_sizes
from fastseg.lexicon import container
from fastseg.training.lexicons.layers import with_cuts_inside


class Standard(NamedTuple):
    """The lexicon with only its standard size, and the tags that the other two start from."""

    meta: dict[str, Any]
    sections: dict[str, Any]
    words: list[str]  # by key id
    segmenter: Segmenter

    @classmethod
    def of(cls, parts: Parts, tag_of: Mapping[str, str], more: Mapping[str, Any] | None = None) -> Standard:
        (meta, sections), words = assemble(parts), parts.vocabulary.keys
        sections |= more or {}
        tags = layers.tags_from_pku(words, [tag_of[word] for word in words], parts.categories)
        sections["layers.words"] = layers.entries(tags, sections["characters"])
        lexicon = Lexicon(container.Container.from_sections(meta, sections))
        return cls(meta, sections, words, Segmenter(lexicon))


class SizeSources(NamedTuple):
    fine: layers.Layer
    terms: list[str]

    def write(self, folder: Path) -> None:
        stream = io.BytesIO()
        np.save(stream, np.diff(self.fine.signatures, prepend=np.uint32(0)))
        np.save(stream, self.fine.weights)
        (folder / "fine.npy.xz").write_bytes(lzma.compress(stream.getvalue()))
        (folder / "terms.txt.xz").write_bytes(lzma.compress("\n".join(self.terms).encode()))

    @classmethod
    def read(cls, folder: Path) -> SizeSources:
        stream = io.BytesIO(lzma.decompress((folder / "fine.npy.xz").read_bytes()))
        fine = layers.Layer(np.load(stream).cumsum(dtype=np.uint32), np.load(stream))
        return cls(fine, lzma.decompress((folder / "terms.txt.xz").read_bytes()).decode().split("\n"))

    def sections(self, standard: Standard) -> dict[str, Any]:
        """All those of the lexicon with its three sizes."""
        sections, entries = dict(standard.sections), standard.sections["layers.words"]
        is_suffix = np.isin(entries[: len(standard.words)], (layers.ORGANIZATION_SUFFIX, layers.PLACE_SUFFIX))
        add_sizes(self.fine, self.terms, [standard.words[key] for key in np.flatnonzero(is_suffix)], sections)
        sections["layers.words"] = with_cuts_inside(
            standard.segmenter, standard.words, entries, sections["sizes.fine"], "fine"
        )
        return sections

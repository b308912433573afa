"""The committed sources of the shipped lexicon, and the lexicon that they make."""

from __future__ import annotations

import io
import lzma
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import language_model
from fastseg.compiler.assembly import Parts
from fastseg.compiler.class_model import class_counts
from fastseg.compiler.gap_weights import GapWeights
from fastseg.compiler.language_model import PSEUDO_WORDS, Counts
from fastseg.compiler.vocabulary import FIRST_SYMBOL, Vocabulary

FOLD = ("width", "case", "script", "radicals")
JUMP_DEPTH = 5
PROVENANCE = (
    "the word lists of jieba 0.42.1 (MIT) and cutword 0.1.1 (Apache-2.0), and model-written lists",
    "openly licensed text, model-labelled by a vote of wapic 0.1.0 (MIT) and LAC 2.1.2 (Apache-2.0)",
    "HKCanCor (CC BY 4.0); NOTICE.md names every source",
)
_COLUMNS = 6
_NO_TAG = "-"


class Sources(NamedTuple):
    """The columns go by a word's place in `words`, which ends with the pseudo-words."""

    words: list[str]
    listed: NDArray
    seen: NDArray
    categories: NDArray
    tags: list[str]  # each word's commonest tag, or ""
    bigrams: Counts
    weights: GapWeights | None

    def write(self, folder: Path) -> None:
        assert self.weights is not None
        columns = [array.tolist() for array in (self.listed, self.seen, self.categories)]
        weight_rows = [*self.weights.words.tolist(), *[0] * len(PSEUDO_WORDS)]
        rows = zip(self.words, *columns, [tag or _NO_TAG for tag in self.tags], weight_rows, strict=True)
        _write(folder / "words.tsv.xz", "".join("\t".join(map(str, row)) + "\n" for row in rows).encode())
        # Stored by column, and the sorted ones as differences, since that is what compresses.
        _write_arrays(
            folder / "bigrams.npy.xz", [np.diff(self.bigrams.ids.T, prepend=0), self.bigrams.counts]
        )
        _write_arrays(folder / "weights.npy.xz", [array.T for array in self.weights[:-1]])

    @classmethod
    def read(cls, folder: Path) -> Sources:
        fields = lzma.decompress((folder / "words.tsv.xz").read_bytes()).decode().split()
        listed, seen, categories, rows = (np.array(fields[at::_COLUMNS], np.int64) for at in (1, 2, 3, 5))
        tags = ["" if tag == _NO_TAG else tag for tag in fields[4::_COLUMNS]]
        differences, counts = _read_arrays(folder / "bigrams.npy.xz", 2)
        tables = [array.T for array in _read_arrays(folder / "weights.npy.xz", len(GapWeights._fields) - 1)]
        weights = GapWeights._make([*tables, rows[: -len(PSEUDO_WORDS)]])
        bigrams = Counts(differences.cumsum(1).T, counts)
        return cls(fields[::_COLUMNS], listed, seen, categories, tags, bigrams, weights)

    def parts(self, characters: NDArray | None = None) -> Parts:
        """`characters` are those to be weighed, as long as there are no weights."""
        words, weights = self.words[: -len(PSEUDO_WORDS)], self.weights
        if weights is not None:
            characters = weights.characters[FIRST_SYMBOL:]
        vocabulary = Vocabulary(words, JUMP_DEPTH, () if characters is None else characters)
        ids = np.append(vocabulary.ids_of(words), len(words) + np.arange(len(PSEUDO_WORDS)))
        by_id, pairs = np.argsort(ids), ids[self.bigrams.ids]
        order = np.lexsort(pairs.T[::-1])
        bigrams = Counts(pairs[order], self.bigrams.counts[order])
        model = language_model.estimate(self.listed[by_id], self.seen[by_id], [bigrams])
        if weights is not None:
            weights = weights._replace(words=weights.words[by_id[: len(words)]])
        categories = self.categories[by_id[: len(words)]].astype(np.uint8)
        return Parts(
            vocabulary, FOLD, categories, model, class_counts(), PROVENANCE, factoid_ngrams=True, gaps=weights
        )


def _write(path: Path, data: bytes) -> None:
    path.write_bytes(lzma.compress(data))


def _write_arrays(path: Path, arrays: list[NDArray]) -> None:
    stream = io.BytesIO()
    for array in arrays:
        np.save(
            stream, np.ascontiguousarray(array, np.int32 if array.itemsize > 4 else None), allow_pickle=False
        )
    _write(path, stream.getvalue())


def _read_arrays(path: Path, count: int) -> list[NDArray]:
    stream = io.BytesIO(lzma.decompress(path.read_bytes()))
    return [np.load(stream, allow_pickle=False) for _ in range(count)]

"""Writes the sections of a layer, which engine/gaps/_layers.pyx reads, and the tags that its features use."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import categories

# native/_records.pxd knows the first few by number. 0 is an unknown word.
OTHER, NOUN, PROPER, PLACE, ORGANIZATION, ORGANIZATION_SUFFIX, PLACE_SUFFIX, NUMERAL = range(1, 9)
_BY_TAG = {"n": NOUN, "vn": NOUN, "an": NOUN, "nz": PROPER, "nr": PROPER, "ns": PLACE, "nt": ORGANIZATION}
_FIRST_LETTERS = "mabcdefghijklopqrstuvwxyz"
_PLACE_SUFFIXES = (
    "省 市 县 区 镇 乡 村 州 路 街 巷 岛 湖 大道 大街 街道 社区 新区 开发区 自治区 自治州 自治县"
)
_MIN_BITS, _MAX_BITS = 12, 22
_SLOTS_PER_FEATURE = 3  # more would lose fewer features, but crowd the cache


class Layer(NamedTuple):
    signatures: NDArray  # of the features, ascending, as uint32
    weights: NDArray  # int8

    def table(self) -> NDArray:
        """A slot holds the weight, with eight more bits of the signature over its high byte.

        Of two features that share a slot, the heavier has it.
        """
        bits = min(max((_SLOTS_PER_FEATURE * len(self.weights)).bit_length(), _MIN_BITS), _MAX_BITS)
        heaviest = np.argsort(-np.abs(self.weights.astype(np.int16)), kind="stable")
        placed = heaviest[np.unique(self.signatures[heaviest] >> 32 - bits, return_index=True)[1]]
        signatures, table = self.signatures[placed].astype(np.int64), np.zeros(1 << bits, "<u2")
        table[signatures >> 32 - bits] = (self.weights[placed] ^ signatures >> 24 - bits << 8) & 0xFFFF
        return table


EMPTY_LAYER = Layer(np.zeros(0, np.uint32), np.zeros(0, np.int8))


def tags_from_categories(by_word: NDArray) -> NDArray:
    """For a lexicon that has no better."""
    kinds = [categories.NUMERIC, categories.PERSON, categories.PLACE, categories.ORGANIZATION]
    plain = np.where(by_word & categories.NOUN_LIKE, NOUN, OTHER)
    found = np.select([by_word & 7 == kind for kind in kinds], [NUMERAL, PROPER, PLACE, ORGANIZATION], plain)
    return found.astype(np.uint8)


def tags_from_pku(words: Sequence[str], tags: Sequence[str], by_word: NDArray) -> NDArray:
    """The arguments go by key id, and `by_word` has the categories."""

    def number(tag: str) -> int:
        if tag[:1] == "n" or tag in _BY_TAG:
            return _BY_TAG.get(tag[:2], NOUN)
        return NUMERAL + _FIRST_LETTERS.index(tag[0]) if tag and tag[0] in _FIRST_LETTERS else OTHER

    numbers = {tag: number(tag) for tag in set(tags)}
    found = np.fromiter(map(numbers.__getitem__, tags), np.uint8, len(tags))
    found[by_word & categories.ORGANIZATION_SUFFIX > 0] = ORGANIZATION_SUFFIX
    found[np.fromiter(map(set(_PLACE_SUFFIXES.split()).__contains__, words), bool, len(words))] = PLACE_SUFFIX
    return found


def entries(tags: NDArray, characters: NDArray) -> NDArray:
    """The section `layers.words` with only the tags: the words', and then those of the single symbols."""
    words = characters["word"]
    return np.concatenate([tags, np.append(tags, 0)[np.where(words < len(tags), words.clip(-1), -1)]]).astype(
        "<u2"
    )

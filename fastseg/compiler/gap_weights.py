"""The gap model's integer weights, and their sections. native/_records.pxd says which gaps each reaches."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler.records import Sections
from fastseg.compiler.vocabulary import FIRST_SYMBOL, Vocabulary

CHARACTER_GAPS, CHARACTER_LANES, PAIR_GAPS, WORD_LANES, SHAPE_COUNT = 6, 8, 5, 16, 8192
MAX_WEIGHED_LENGTH = WORD_LANES - 5
MAX_WORD_ROWS = 1 << 16
UNKNOWN_CHARACTER = 0  # among `characters`, it stands for every one that the lexicon lacks


class GapWeights(NamedTuple):
    """A space stands for a boundary. Words with the same weights share a row, and row 0 is zeros."""

    characters: NDArray  # code points
    character_weights: NDArray  # characters x CHARACTER_GAPS, int16
    pairs: NDArray  # pairs x 2 code points
    pair_weights: NDArray  # pairs x PAIR_GAPS, int8
    shapes: NDArray  # int16
    word_weights: NDArray  # rows x WORD_LANES, int8
    words: NDArray  # each word's row, by key id


def add_gap_weights(vocabulary: Vocabulary, gaps: GapWeights, sections: Sections) -> None:
    """The weights of pairs, and the rows of all but the longest words, go into the jump table instead."""
    table = np.zeros((FIRST_SYMBOL + len(vocabulary.alphabet), CHARACTER_LANES), "<i2")
    table[vocabulary.symbols[gaps.characters], :CHARACTER_GAPS] = gaps.character_weights
    sections["gaps.characters"] = table
    sections["gaps.shapes"] = gaps.shapes.astype("<i2")
    sections["gaps.words"] = gaps.word_weights.astype("i1")
    lengths, _, _, words, _ = vocabulary.prefixes
    rows = gaps.words.astype("<u2")
    rows[words[(words >= 0) & (lengths <= vocabulary.jump_depth)]] = 0  # zeros compress
    sections["gaps.long_words"] = rows

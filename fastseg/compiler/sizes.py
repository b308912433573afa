"""Writes the sections that give a lexicon its fine and its coarse size."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import records
from fastseg.compiler.layers import Layer
from fastseg.compiler.vocabulary import BOUNDARY_SYMBOL, CODE_POINTS, code_points

# These and the hashes are those of engine/gaps/_terms.pyx.
MAX_TERM_LENGTH = 12
_JUNCTION_BITS, _SUFFIX_BITS = 21, 15


def add_sizes(fine: Layer, terms: Sequence[str], suffixes: Sequence[str], sections: records.Sections) -> None:
    """A term has a space wherever the standard size cuts it. `suffixes` are the words that end names."""
    sections["sizes.fine"] = fine.table()
    alphabet, by_code = np.frombuffer(sections["alphabet"], "<u4").reshape(-1, 2), np.zeros(CODE_POINTS, "u8")
    by_code[alphabet[:, 0]] = alphabet[:, 1]
    endings = by_code[code_points("".join(("\0" + word)[-2:] for word in suffixes))]
    sections["sizes.suffixes"] = _filter(endings[::2] | endings[1::2] << np.uint64(16), _SUFFIX_BITS)
    symbols = by_code[code_points(" ".join(["", *terms, ""]))]
    borders = np.cumsum([0, *(len(term) + 1 for term in terms)])
    spaces = np.flatnonzero(symbols == BOUNDARY_SYMBOL)
    cuts, spelt = np.setdiff1d(spaces, borders), symbols * (symbols != BOUNDARY_SYMBOL)
    around = np.stack([spelt[cuts + offset] for offset in (-2, -1, 1, 2)], 1).astype("<u2")
    sections["sizes.junctions"] = _filter(around.view("<u8").ravel(), _JUNCTION_BITS)

    lengths = np.array([len(term) - term.count(" ") for term in terms], np.int64)
    keys = np.unique(_keys(np.delete(symbols, spaces), lengths))
    table, slots = records.hash_table("sizes.terms", keys, np.dtype("<u2"), sections)
    table[slots] = (keys * np.uint64(0xC2B2AE3D27D4EB4F) >> np.uint64(48)).clip(1, None)


def _filter(keys: NDArray, size: int) -> NDArray:
    scrambled = keys * np.uint64(0x9E3779B97F4A7C15)
    blocks, bits = scrambled >> np.uint64(70 - size), np.zeros((1 << size - 6, 64), bool)
    for shift in (34, 40):
        bits[blocks, scrambled >> np.uint64(shift) & np.uint64(63)] = True
    return np.packbits(bits, bitorder="little")


def _keys(symbols: NDArray, lengths: NDArray) -> NDArray:
    """Of the terms that are short enough, and whose characters the lexicon knows."""
    starts, keys = np.cumsum(lengths) - lengths, np.zeros(len(lengths), np.uint64)
    usable = lengths <= MAX_TERM_LENGTH
    for place in range(MAX_TERM_LENGTH):
        longer = np.flatnonzero(lengths > place)
        keys[longer] = keys[longer] * np.uint64(0x100000001B3) + symbols[starts[longer] + place]
        usable[longer] &= symbols[starts[longer] + place] != 0
    return keys[usable]

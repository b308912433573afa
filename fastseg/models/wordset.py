"""A set of words in which a kernel can match one unit at a time."""

from __future__ import annotations

import numpy as np

from fastseg.models.features._keymap import build_map, extend_keys
from fastseg.models.units import Array

IS_WORD, IS_PREFIX = 1, 2  # as in features/_keymap.pxd
LONGEST = 32  # no kernel matches further


def word_set(symbols: Array, starts: Array, ends: Array, scores: Array | None = None) -> bytes:
    """A KeyMap of each symbols[start:end] and its prefixes. A word's second value is its float32 score."""
    bits = np.zeros(len(starts), np.uint32) if scores is None else scores.astype(np.float32).view(np.uint32)
    chosen = np.flatnonzero((ends > starts) & (ends - starts <= LONGEST))
    keys = np.zeros(len(chosen), np.uint64)
    entries = [(keys[:0], bits[:0], bits[:0])]
    size = 0
    while len(chosen):
        keys = extend_keys(keys, symbols[starts[chosen] + size])
        size += 1
        whole = starts[chosen] + size == ends[chosen]
        entries.append((keys, np.where(whole, IS_WORD, IS_PREFIX).astype(np.uint32), bits[chosen] * whole))
        keys, chosen = keys[~whole], chosen[~whole]
    return build_map(*map(np.concatenate, zip(*entries, strict=True)))

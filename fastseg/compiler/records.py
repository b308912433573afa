"""The record layouts of a lexicon file, as NumPy types. native/_records.pxd reads the same."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fastseg.compiler import _perfect_hash as placement

CHARACTER = np.dtype([("weights", "<i2", (5, 4)), ("word", "<i4"), ("code", "<u4"), ("unused", "<u8", 2)])
PAIR = np.dtype(
    [("key", "<u4"), ("followers", "<u4"), ("word", "<i4"), ("score", "<i4"), ("weights", "i1", (4, 4))]
)
GAP_PAIR = np.dtype([("key", "<u4"), ("followers", "<u4"), ("word", "u1", 3), ("weights", "i1", 5)])
MAX_GAP_PAIR_WORD = 0xFFFFFF
PREFIX = np.dtype(
    [("parent", "<u4"), ("symbol", "<u2"), ("score", "<i2"), ("word", "<i4"), ("followers", "<u4")]
)
UNIGRAM = np.dtype([("score", "<i4"), ("backoff", "<i4")])
NGRAM = np.dtype([("key", "<u8"), ("score", "<i4"), ("backoff", "<i4")])
CORRECTION = np.dtype([("key", "<u8"), ("pair", "<u4"), ("is_cut", "<u4")])  # as in lexicon/_tables.pxd
NAT = 65536
Sections = dict[str, "bytes | NDArray"]

_LOAD = 0.9
_KEYS_PER_BUCKET = 4
_HOT_SHARE = 12


def hash_table(
    name: str, keys: NDArray, dtype: np.dtype, sections: Sections, heat: NDArray | None = None
) -> tuple[NDArray, NDArray]:
    """Add an empty perfect hash table for distinct keys. Returns its records and each key's slot.

    The keys with most `heat` go to its start.
    """
    keys = np.ascontiguousarray(keys, np.uint64)
    bits = max(1, (len(keys) // _KEYS_PER_BUCKET).bit_length())
    buckets = np.empty(len(keys), np.int64)
    placement.assign_buckets(keys, 64 - bits, buckets)
    # The fullest buckets choose first, while there is most room.
    order = np.argsort(buckets - (np.bincount(buckets)[buckets] << bits))
    wishes = np.full(len(keys), 0xFFFFFFFF, np.uint32)
    if heat is not None:
        hot = np.argsort(-heat, kind="stable")[: len(keys) // _HOT_SHARE]
        wishes[hot] = 2 * np.arange(len(hot)) + 256
        keenest = np.full(1 << bits, 0xFFFFFFFF, np.uint32)
        np.minimum.at(keenest, buckets, wishes)
        order = np.lexsort((wishes, buckets, -np.bincount(buckets)[buckets], keenest[buckets]))
    seeds, placed = np.zeros(1 << bits, "<u2"), np.empty(len(keys), np.uint32)
    size = int(len(keys) / _LOAD) + 4
    while not placement.place(
        keys[order], buckets[order], seeds, placed, np.zeros(size, np.uint8), wishes[order]
    ):
        size += size // 8 + 1
    slots = np.empty(len(keys), np.int64)
    slots[order] = placed
    sections[name] = records = np.zeros(size, dtype)
    sections[f"{name}.seeds"] = seeds
    return records, slots

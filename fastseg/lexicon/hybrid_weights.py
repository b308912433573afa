"""The hybrid model's integer weights, and their packed form."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

WIDE_LANE = 21
NARROW_LANE = 10
MAX_PAIR_WEIGHT = 127  # four of them must add up within a narrow lane


class HybridWeights(NamedTuple):
    """The last axis of a character's weights is (single, begin, end). A space stands for a boundary."""

    characters: NDArray  # code points
    character_weights: NDArray  # characters x 5 places x 3
    pairs: NDArray  # pairs x 2 code points
    pair_weights: NDArray  # pairs x 4 places x 3
    shapes: NDArray
    contexts: NDArray
    edges: NDArray
    words: NDArray  # by key id


def pack_lanes(weights: NDArray, bits: int) -> NDArray:
    """Three signed lanes in one integer. Sums of such integers hold the sums of the lanes."""
    lanes = weights.astype(np.int64)
    packed = lanes[..., 0] + (lanes[..., 1] << bits) + (lanes[..., 2] << 2 * bits)
    return packed.astype("<u8" if bits == WIDE_LANE else "<u4")

"""The edge model's integer weights, and their packed form."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_PAIR_WEIGHT = 127
MAX_WEIGHT = 4095  # the seven others that a character sums must stay within 16 bits


class EdgeWeights(NamedTuple):
    """The last axis of a character's weights is (single, begin, end). A space stands for a boundary."""

    characters: NDArray  # code points
    character_weights: NDArray  # characters x 5 places x 3
    pairs: NDArray  # pairs x 2 code points
    pair_weights: NDArray  # pairs x 4 places x 3
    shapes: NDArray
    contexts: NDArray
    edges: NDArray
    words: NDArray  # by key id


def in_lanes(weights: NDArray) -> NDArray:
    """Three weights and a spare lane, as the kernels read them."""
    return np.concatenate([weights, np.zeros_like(weights[..., :1])], -1).astype("<i2")

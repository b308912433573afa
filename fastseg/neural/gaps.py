"""The head that says whether a word starts at a character, and what that adds to the engine's gap scores."""

from __future__ import annotations

import functools
import os
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors.torch import load as load_weights
from torch import nn

from fastseg.errors import LexiconError
from fastseg.lexicon.shipped import DATA_FOLDER
from fastseg.neural.encoder import WIDTH, Encoder, is_invisible, shared_encoder

HEAD_PATH = os.path.join(DATA_FOLDER, "neural-gaps.safetensors")
WEIGHT = 16  # of a logit, in the engine's units
_HALF = 192
_HAN = re.compile("[\u3007\u3400-\u9fff\U00020000-\U0003ffff]")


class GapHead(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.before, self.after = nn.Linear(WIDTH, 2 * _HALF), nn.Linear(WIDTH, 2 * _HALF)
        self.output = nn.Linear(2 * _HALF, 1)

    def logits(self, before: torch.Tensor, after: torch.Tensor) -> torch.Tensor:
        """That of a cut between two characters with these states."""
        left, right = self.before(before), self.after(after)
        sums = nn.functional.gelu(left[..., :_HALF] + right[..., :_HALF])
        return self.output(torch.cat([sums, left[..., _HALF:] * right[..., _HALF:]], -1))[..., 0]

    def forward(self, states: torch.Tensor) -> torch.Tensor:
        """For the gap before each character. The first of a window has none."""
        return nn.functional.pad(self.logits(states[:, :-1], states[:, 1:]), (1, 0))


@functools.cache
def shipped_head() -> bytes:
    with open(HEAD_PATH, "rb") as stream:
        return stream.read()


def read_head(weights: bytes | None = None) -> GapHead:
    """Saved pipelines hold their own `weights`, so the heads of earlier releases must go on loading."""
    head = GapHead()
    try:
        head.load_state_dict(load_weights(weights or shipped_head()))
    except (RuntimeError, SafetensorError):
        raise LexiconError("the head of the method neural is damaged, or from a later release") from None
    return head.eval()


@functools.lru_cache(maxsize=4)
def load(weights: bytes | None = None) -> tuple[Encoder, GapHead]:
    encoder = shared_encoder()
    return encoder, read_head(weights).to(encoder.device)


def additions(
    texts: Sequence[str], base_scores: Sequence[Any], weights: bytes | None = None
) -> list[NDArray[np.int16]]:
    """What to add to each text's scores: one for the gap before each character, and one for its end."""
    encoder, head = load(weights)
    return list(map(_addition, texts, base_scores, encoder.read(texts, head)))


def _addition(text: str, base_scores: Any, logits: NDArray) -> NDArray[np.int16]:
    """Only a gap that the head turns changes, since the sizes and user words weigh against the scores."""
    scores, added = np.asarray(base_scores), np.rint(WEIGHT * np.append(logits, 0))
    result = np.zeros(len(scores), np.int16)
    for gap in np.flatnonzero((scores + added > 0) != (scores > 0)).tolist():
        before = gap - 1
        while before and is_invisible(text[before]):
            before -= 1
        if _HAN.match(text, gap) and _HAN.match(text, before):  # conventions settle the others
            result[gap] = added[gap]
    return result

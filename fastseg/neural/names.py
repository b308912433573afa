"""The neural head that finds names."""

from __future__ import annotations

import functools
import os

import numpy as np
import torch
from torch import nn

from fastseg.lexicon.shipped import DATA_FOLDER
from fastseg.neural.encoder import WIDTH, shared_encoder

PATH = os.path.join(DATA_FOLDER, "neural-names.npz")
LANES, STEPS, FORBIDDEN = 12, 4, -128  # as in entities/_labels.pxd
HIDDEN = 192
OWN_SHARE = 0.65  # of the final scores; the small model, which knows the lexicon's names, has the rest
# The encoder would read these marks as it reads a rare character, which is mostly part of a name.
MARKS = str.maketrans("“”‘’—…", "\"\"''-.")


class NameHead(nn.Module):
    """From the encoder's states to each label's log-odds against a character's being in no name."""

    def __init__(self, dropout: float = 0.0) -> None:
        super().__init__()
        self.narrow = nn.Sequential(nn.Linear(WIDTH, HIDDEN), nn.GELU(), nn.Dropout(dropout))
        self.context = nn.LSTM(HIDDEN, HIDDEN // 2, batch_first=True, bidirectional=True)
        self.output = nn.Linear(HIDDEN, LANES)

    def hidden(self, states: torch.Tensor) -> torch.Tensor:
        narrow = self.narrow(states)
        return narrow + self.context(narrow)[0]

    def forward(self, states: torch.Tensor) -> torch.Tensor:
        return self.output(self.hidden(states))


@functools.cache
def shipped_head() -> NameHead:
    head = NameHead()
    with np.load(PATH) as stored:
        head.load_state_dict({name: torch.from_numpy(weights) for name, weights in stored.items()})
    return head.eval()


def rescore(text: str, scores: bytearray) -> None:
    """Mix the head's scores into those of the small model. What that forbids stays forbidden."""
    encoder = shared_encoder()
    (odds,) = encoder.read([text.translate(MARKS)], shipped_head().to(encoder.device))
    small = np.frombuffer(scores, np.int8).reshape(-1, LANES)
    mixed = np.rint(OWN_SHARE * STEPS * odds + (1 - OWN_SHARE) * small).clip(-127, 127)
    np.copyto(small, mixed.astype(np.int8), where=small != FORBIDDEN)

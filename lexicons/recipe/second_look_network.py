"""The second look's network in floating point: how it learns, and how it becomes integers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn
from torch.nn import functional

from fastseg.compiler import second_look as layout
from fastseg.compiler.second_look import CHARACTER_ROWS, COMMON_ROWS, FIRST_UNITS, SECOND_UNITS, SecondLook

_SCORE_ROWS, _SCORE_STEPS, _SCORES, _FIRST_CLASS_ROW, _CLASS_ROWS = 64, 32, 7, 512, 256  # as in the kernel
_ONE = 1 << layout.UNIT_SHIFT
_LIMIT = 127 / _ONE
LOGIT = 32  # the score that stands for odds of e to 1


class Settings(NamedTuple):
    epochs: int = 8
    batch: int = 1024
    rate: float = 0.006
    decay: float = 0.2
    dropout: float = 0.1
    seed: int = 1


class Examples(NamedTuple):
    inputs: NDArray  # rows, as the kernel numbers them
    scores: NDArray  # the main model's
    targets: NDArray  # the chance of a cut


def _shared_parts() -> NDArray:
    """Each common row is a sum of four parts, which rows of like scores or like classes share."""
    parts = []
    for row in range(COMMON_ROWS):
        if row < _FIRST_CLASS_ROW:
            place, step = divmod(row, _SCORE_ROWS)
            is_shared = place < _SCORES and step < _SCORE_STEPS
            shared = [step // 4, (step + 2) // 4, step // 16]
        else:
            place, number = divmod(row, _CLASS_ROWS)
            is_shared = 0 <= number - layout.FIRST_CLASS < np.prod(layout.CLASS_SHAPE)
            tag, seen, listed = np.unravel_index(
                (number - layout.FIRST_CLASS) * is_shared, layout.CLASS_SHAPE
            )
            place, shared = place + _SCORES, [tag, seen, seen * layout.CLASS_SHAPE[2] + listed]
        parts += [
            (-1, 0, row),
            *((place, *part) if is_shared else (-1, 0, row) for part in enumerate(shared)),
        ]
    return np.unique(parts, axis=0, return_inverse=True)[1].reshape(COMMON_ROWS, 4)


class Network(nn.Module):
    def __init__(self, embeddings: NDArray, dropout: float) -> None:
        """A character's rows are linear in its embedding, so those of rare ones are as good as the rest."""
        super().__init__()
        self._embeddings, self._parts = torch.tensor(embeddings).float(), torch.tensor(_shared_parts())
        self._dropout = dropout
        self.parts = nn.Parameter(0.01 * torch.randn(int(self._parts.max()) + 1, FIRST_UNITS))
        self.first = nn.Linear(CHARACTER_ROWS * embeddings.shape[1], FIRST_UNITS)
        self.second, self.last = nn.Linear(FIRST_UNITS, SECOND_UNITS), nn.Linear(SECOND_UNITS, 1)
        nn.init.constant_(self.first.bias, 0.3)
        nn.init.constant_(self.second.bias, 0.3)

    def _common_rows(self) -> torch.Tensor:
        return functional.embedding_bag(self._parts, self.parts, mode="sum")

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        """What to add to each gap's logit."""
        characters = self._embeddings[(inputs[:, -CHARACTER_ROWS:] - COMMON_ROWS) // CHARACTER_ROWS]
        first = self.first(characters.flatten(1))
        first = first + functional.embedding_bag(inputs[:, :-CHARACTER_ROWS], self._common_rows(), mode="sum")
        first = functional.dropout(first.clamp(0, _LIMIT), self._dropout, self.training)
        return self.last(self.second(first).clamp(0, _LIMIT))[:, 0]

    @torch.no_grad()
    def mistakes(self, examples: Examples, doubt: int) -> int:
        changes = LOGIT * self(torch.tensor(examples.inputs.astype(np.int64))).numpy()
        scores = examples.scores - 0.5
        return int(np.sum((scores + changes * (np.abs(scores) < doubt) > 0) != (examples.targets > 0.5)))

    @torch.no_grad()
    def integers(self, characters: NDArray, doubt: int) -> SecondLook:
        def rounded(values: torch.Tensor, scale: float, limit: int = 0x7FFF) -> NDArray:
            return (values * scale).round().clamp(-limit, limit).numpy()

        maps = self.first.weight.view(FIRST_UNITS, CHARACTER_ROWS, -1)
        rows = torch.cat(
            [self._common_rows(), torch.einsum("ce,upe->cpu", self._embeddings, maps).flatten(0, 1)]
        )
        change = LOGIT << layout.CHANGE_SHIFT
        network = np.zeros((), layout.NETWORK)
        network["first_biases"] = rounded(self.first.bias, _ONE)
        network["second_weights"] = (
            rounded(self.second.weight, _ONE, 127).reshape(SECOND_UNITS, -1, 4).swapaxes(0, 1)
        )
        # The kernel's shifts round down, so each bias has half a step more.
        network["second_biases"] = rounded(self.second.bias, _ONE * _ONE) + _ONE // 2
        network["last_weights"] = rounded(self.last.weight[0], change / _ONE)
        network["last_bias"] = round(float(self.last.bias) * change) + (1 << layout.CHANGE_SHIFT - 1)
        network["doubt"] = doubt
        return SecondLook(network, characters, rounded(rows, _ONE, 127).astype(np.int8))


def learn(examples: Examples, embeddings: NDArray, settings: Settings) -> Network:
    torch.manual_seed(settings.seed)
    network = Network(embeddings, settings.dropout)
    inputs, targets = torch.tensor(examples.inputs.astype(np.int64)), torch.tensor(examples.targets).float()
    logits = torch.tensor((examples.scores - 0.5) / LOGIT).float()
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=settings.decay, fused=True)
    steps = settings.epochs * -(-len(inputs) // settings.batch)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, settings.rate, steps, pct_start=0.1)
    for _ in range(settings.epochs):
        for batch in torch.randperm(len(inputs)).split(settings.batch):
            optimizer.zero_grad()
            functional.binary_cross_entropy_with_logits(
                logits[batch] + network(inputs[batch]), targets[batch]
            ).backward()
            optimizer.step()
            schedule.step()
            network.second.weight.data.clamp_(-_LIMIT, _LIMIT)
    return network.eval()

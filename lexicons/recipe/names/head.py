"""Train the neural head on the encoder's states of the labelled sentences."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from fastseg.neural.names import HIDDEN, LANES, NameHead

EPOCHS = 5
BATCH = 700  # characters
RATE = 3e-3
DROPOUT = 0.25
NO_LABEL = -100


def log_chances(odds: torch.Tensor) -> torch.Tensor:
    """Of each label, after that of no name, whose log-odds are 0."""
    return nn.functional.pad(odds, (1, 0)).log_softmax(-1)


def batches(lengths: Sequence[int], size: int) -> list[list[int]]:
    """The numbers of sentences of about one length."""
    groups: list[list[int]] = [[]]
    for number in np.argsort(lengths, kind="stable").tolist():
        if groups[-1] and (len(groups[-1]) + 1) * lengths[number] > size:
            groups.append([])
        groups[-1].append(number)
    return groups


def _padded(arrays: Sequence[NDArray], value: int = 0) -> torch.Tensor:
    return nn.utils.rnn.pad_sequence([torch.tensor(array) for array in arrays], True, value)


def train_head(states: Sequence[NDArray], labels: Sequence[NDArray], standards: Sequence[int]) -> NameHead:
    """The head learns standard 0. Each other has a layer for how it differs, which is then thrown away."""
    torch.manual_seed(1)
    head, differences = NameHead(DROPOUT), nn.Linear(HIDDEN, LANES * (max(standards) + 1))
    nn.init.constant_(head.output.bias, -4)
    groups = batches(list(map(len, labels)), BATCH)
    optimizer = torch.optim.AdamW(
        [*head.parameters(), *differences.parameters()], weight_decay=0.1, fused=True
    )
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, RATE, EPOCHS * len(groups), pct_start=0.05)
    for _ in range(EPOCHS):
        for index in torch.randperm(len(groups)).tolist():
            group = groups[index]
            hidden = head.hidden(_padded([states[number] for number in group]).float())
            standard = torch.tensor([standards[number] for number in group])
            own = differences(hidden).unflatten(2, (-1, LANES))[torch.arange(len(group)), :, standard]
            chances = log_chances(head.output(hidden) + 0.3 * own * (standard > 0)[:, None, None])
            gold = _padded([labels[number] for number in group], NO_LABEL).long()
            optimizer.zero_grad()
            (
                nn.functional.nll_loss(chances.flatten(0, 1), gold.flatten(), reduction="sum") / BATCH
            ).backward()
            nn.utils.clip_grad_norm_(head.parameters(), 0.5)
            optimizer.step()
            schedule.step()
    return head.eval()


@torch.inference_mode()
def head_odds(head: NameHead, states: Sequence[NDArray]) -> list[NDArray]:
    results = [np.zeros(0)] * len(states)
    for group in batches(list(map(len, states)), BATCH):
        for number, odds in zip(
            group, head(_padded([states[n] for n in group]).float()).numpy(), strict=True
        ):
            results[number] = odds[: len(states[number])]
    return results

"""Train the small network of fastseg/entities/_network.pyx in floats, and write it in integers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import nn

from fastseg.compiler.records import Sections, hash_table
from fastseg.core import Core
from fastseg.entities._network import FIXED_ROWS, KEYS, SECOND_TAG_ROWS, TAG_ROWS, descriptions
from fastseg.entities.model import KIND
from fastseg.lexicon import container
from fastseg.tagging._dictionary import NO_TAG
from fastseg.tagging.shipped import shipped_tagger
from lexicons.recipe.names.head import log_chances
from lexicons.recipe.names.labels import CERTAIN, LABELS

CHANNELS, FEATURES = 32, 8
REACHES = (1, 2, 4, 3, 1)
KEY_COUNT = 110_000
NAME_WORTH = 8  # a key's use in or beside a name counts as so many others
STRETCH, STRETCHES = 256, 8  # a batch
RATE, ROW_RATE = 4e-3, 0.12
KEY_DROPOUT = 0.15
FORGETTING = 0.5  # how often a rare word's tags are hidden: the tagger learnt them from this very text
SMOOTHING = 1e-4  # keeps the sums far from the 16 bits at which the kernel's wrap
# Steps to one unit: of a row, of an input and of a weight. The last layer's weights have half as many.
ROW_STEPS, INPUT_STEPS, WEIGHT_STEPS = 32, 16, 64
_GAP = "\n" * max(REACHES)  # no layer sees across it


class Lesson(NamedTuple):
    features: NDArray
    chances: NDArray  # of each label, in 255ths
    is_lac: bool  # LAC has a standard of its own

    @classmethod
    def of(cls, lines: Iterable[tuple[str, NDArray]], is_lac: bool = False) -> Lesson:
        texts, chances = zip(*lines, strict=True)
        gap = np.zeros((len(_GAP), LABELS), np.uint8)
        described = descriptions(Core(), shipped_tagger().dictionary, _GAP.join(texts) + _GAP)
        features = np.frombuffer(described, np.uint64).reshape(-1, FEATURES)
        return cls(features, np.concatenate([part for own in chances for part in (own, gap)]), is_lac)


def chosen_keys(lessons: Sequence[Lesson]) -> NDArray:
    """The most useful keys, sorted."""
    keys, worths = [], []
    for features, chances, _ in lessons:
        in_name = (chances[:, 0] < CERTAIN // 2) & chances.any(1)
        near = in_name | np.roll(in_name, 1) | np.roll(in_name, -1)
        starts_word = (features[:, 3] - 1) % 4 == 0
        for column in range(KEYS):
            counted = starts_word if column == 2 else np.ones_like(near)
            for used, worth in ((counted, 1), (counted & near, NAME_WORTH - 1)):
                distinct, counts = np.unique(features[used, column], return_counts=True)
                keys.append(distinct)
                worths.append(counts * worth * (4, 1, 2)[column])
    distinct, places = np.unique(np.concatenate(keys), return_inverse=True)
    totals = np.bincount(places, np.concatenate(worths)) * (distinct != 0)
    return np.sort(distinct[np.argsort(-totals, kind="stable")[:KEY_COUNT]])


class Examples(NamedTuple):
    """A lesson in stretches, with rows for features."""

    rows: torch.Tensor
    chances: torch.Tensor
    is_lac: bool


class Student(nn.Module):
    def __init__(self, keys: NDArray) -> None:
        super().__init__()
        torch.manual_seed(1)
        self.keys = keys
        self.table = torch.randn(FIXED_ROWS + len(keys), CHANNELS) * 0.01
        self.table[0] = 0
        self.squares = torch.zeros(len(self.table))  # AdaGrad's, one a row
        self.layers = nn.ModuleList(nn.Linear(3 * CHANNELS, CHANNELS) for _ in REACHES)
        nn.init.constant_(self.layers[-1].bias[: LABELS - 1], -4)

    def examples(self, lesson: Lesson) -> Examples:
        size = len(lesson.features) // STRETCH * STRETCH
        rows, keys = lesson.features[:size].astype(np.int32), lesson.features[:size, :KEYS]
        # By the keys' top bits, since a search among all of them would take most of the time.
        firsts = np.searchsorted(self.keys, np.arange(1 << 22, dtype=np.uint64) << np.uint64(42)).astype(
            np.int32
        )
        places, padded = firsts[(keys >> np.uint64(42)).astype(np.int32)], np.append(self.keys, ~np.uint64(0))
        while (short := padded[places] < keys).any():
            places += short
        rows[:, :KEYS] = np.where(padded[places] == keys, FIXED_ROWS + places, 0)
        rows[:, 0] = np.where(keys[:, 0] == 0, -1, rows[:, 0])  # a line break
        chances = torch.from_numpy(lesson.chances[:size]).view(-1, STRETCH, LABELS)
        return Examples(torch.from_numpy(rows).view(-1, STRETCH, FEATURES), chances, lesson.is_lac)

    def forward(self, states: torch.Tensor, is_text: torch.Tensor) -> torch.Tensor:
        """The first channels are the log-odds, and the next how LAC's differ."""
        for layer, reach in zip(self.layers, REACHES, strict=True):
            inputs = nn.functional.hardtanh(states, 0, 127 / INPUT_STEPS) * is_text
            sums = layer(torch.cat([inputs.roll(reach, 0), inputs, inputs.roll(-reach, 0)], 1))
            states = states + sums
        return sums

    def learn(self, diet: Sequence[tuple[Examples, float]], rate: float = 1) -> None:
        """Each with the number of times that it is read."""
        torch.set_flush_denormal(True)
        batches = []
        for examples, passes in diet:
            order = torch.cat([torch.randperm(len(examples.rows)) for _ in range(int(passes) + 1)])
            batches += [
                (examples, part) for part in order[: int(passes * len(examples.rows))].split(STRETCHES)
            ]
        optimizer = torch.optim.AdamW(self.parameters(), weight_decay=0.02, betas=(0.9, 0.99), fused=True)
        self.squares *= 0.1
        for step, index in enumerate(torch.randperm(len(batches)).tolist()):
            share = rate * min(step / 100 + 0.01, 1, 2 * (1 - step / len(batches)))
            optimizer.param_groups[0]["lr"] = RATE * share
            optimizer.zero_grad()
            examples, part = batches[index]
            self._step(examples, part, ROW_RATE * share)
            nn.utils.clip_grad_norm_(self.parameters(), 100, foreach=True)
            optimizer.step()
            for layer in self.layers:
                layer.weight.data.clamp_(-127 / WEIGHT_STEPS, 127 / WEIGHT_STEPS)

    def _step(self, examples: Examples, part: torch.Tensor, row_rate: float) -> None:
        rows = examples.rows[part].flatten(0, 1).numpy()
        is_text = torch.from_numpy(rows[:, :1] >= 0).float()
        used, places = map(
            torch.from_numpy, np.unique(_blurred(rows).ravel().astype(np.int64), return_inverse=True)
        )
        vectors = self.table.index_select(0, used).requires_grad_()
        sums = self(nn.functional.embedding_bag(places.view(-1, FEATURES), vectors, mode="sum"), is_text)
        odds, lacs = sums[:, : LABELS - 1], sums[:, LABELS - 1 : 2 * LABELS - 2]
        chances = examples.chances[part].flatten(0, 1) / CERTAIN
        chances = chances + SMOOTHING * chances.sum(1, keepdim=True)
        (-(log_chances(odds + 0.5 * lacs if examples.is_lac else odds) * chances).sum()).backward()
        slopes = vectors.grad
        squares = self.squares[used] + slopes.square().mean(1)
        self.squares[used] = squares
        changed = vectors.detach() - slopes * (row_rate * (squares + 0.01).rsqrt())[:, None]
        self.table.index_copy_(0, used, changed.clamp_(-127 / ROW_STEPS, 127 / ROW_STEPS))
        self.table[0] = 0

    def packed(self, bias: float = 0) -> bytes:
        """The model's file. `bias` is added to the log-odds of each name's first character."""
        sections: Sections = {}
        checks, slots = hash_table("keys", self.keys, np.dtype("<u2"), sections)
        checks[slots] = self.keys.astype("<u2")
        rows = np.rint(self.table.numpy() * ROW_STEPS).astype(np.int8)
        sections["table"] = table = np.zeros((FIXED_ROWS + len(checks), CHANNELS), np.int8)
        table[:FIXED_ROWS], table[FIXED_ROWS + slots] = rows[:FIXED_ROWS], rows[FIXED_ROWS:]
        weights = np.stack([layer.weight.detach().numpy() for layer in self.layers]) * WEIGHT_STEPS
        biases = np.stack([layer.bias.detach().numpy() for layer in self.layers])
        biases[-1, [0, 3, 4, 7, 8, 11]] += bias
        # The kernel's shifts round down, so half of a step is added before each.
        biases[-1] += 1 / 8
        biases = biases * WEIGHT_STEPS * INPUT_STEPS
        weights[-1], biases[-1] = weights[-1] / 2, biases[-1] / 2
        table[1:TAG_ROWS] = np.minimum(table[1:TAG_ROWS], 126) + 1
        by_group = weights.reshape(len(REACHES), CHANNELS, -1, 4).swapaxes(1, 2)
        sections["weights"], sections["biases"] = (
            np.rint(by_group).astype(np.int8),
            np.rint(biases).astype("<i2"),
        )
        return container.pack({"kind": KIND}, sections | {"reaches": bytes(REACHES)})


_random = np.random.default_rng(1)


def _blurred(rows: NDArray) -> NDArray:
    """Some keys dropped, and some rare words made unknown, a whole word at a time."""
    rows = np.maximum(rows, 0)
    luck = _random.random((3, len(rows) + 1), np.float32)
    word = np.cumsum(rows[:, 3] % 4 == 1)
    is_forgotten = (rows[:, 4] >= TAG_ROWS + 64 * 8) & (luck[0, word] < FORGETTING)
    rows[is_forgotten, 4:6] = TAG_ROWS + NO_TAG, SECOND_TAG_ROWS + NO_TAG
    rows[:, 2] *= ~is_forgotten & (luck[1, word] >= KEY_DROPOUT)
    rows[:, 1] *= luck[2, 1:] >= KEY_DROPOUT
    return rows

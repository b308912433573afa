"""Run the two networks of Baidu's LAC in NumPy, from the weights in its package.

Each is two bidirectional GRU layers under a CRF. Batches of lines of one length go through at once, which
is several times as fast as Paddle on a CPU, and gives the chance of each cut as well as the best path.
"""

from __future__ import annotations

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.inputs import package_file

_BATCH_LINES = 192  # the states of a batch stay in the cache
_TENSOR_HEADER = 20  # bytes before a tensor's description; the last four give its size
_LETTER = re.compile("[a-zA-Z0-9]")


def _table(path: Path) -> list[list[str]]:
    rows = (line.split("\t") for line in path.read_bytes().decode().split("\n"))
    return [row for row in rows if len(row) == 2]


def _tensor(path: Path) -> NDArray:
    data = path.read_bytes()
    description = int.from_bytes(data[_TENSOR_HEADER - 4 : _TENSOR_HEADER], "little")
    return np.frombuffer(data[_TENSOR_HEADER + description :], np.float32)


class _Gru:
    """One direction of a layer. The gates' weights are halved, since sigmoid(x) is (1 + tanh(x / 2)) / 2."""

    def __init__(self, folder: Path, number: int) -> None:
        bias = _tensor(folder / f"fc_{number}.b_0") + _tensor(folder / f"gru_{number}.b_0")
        self.size = size = len(bias) // 3
        inputs = _tensor(folder / f"fc_{number}.w_0").reshape(-1, 3 * size)
        recurrent = _tensor(folder / f"gru_{number}.w_0")
        self.input_gates, self.gate_bias = inputs[:, : 2 * size] / 2, bias[: 2 * size] / 2
        self.input_state, self.state_bias = inputs[:, 2 * size :].copy(), bias[2 * size :]
        self.gates = recurrent[: 2 * size * size].reshape(size, -1) / 2
        self.state = recurrent[2 * size * size :].reshape(size, size)
        self.backward = number % 2 == 1

    def project(self, inputs: NDArray) -> tuple[NDArray, NDArray]:
        gates, state = inputs @ self.input_gates, inputs @ self.input_state
        gates += self.gate_bias
        state += self.state_bias
        return gates, state

    def step(self, state: NDArray, gates: NDArray, candidate: NDArray) -> NDArray:
        gates += state @ self.gates
        np.tanh(gates, out=gates)
        gates += 1
        gates *= 0.5
        candidate += (gates[:, self.size :] * state) @ self.state
        np.tanh(candidate, out=candidate)
        candidate -= state
        candidate *= gates[:, : self.size]
        candidate += state
        return candidate


class _Network:
    def __init__(self, name: str) -> None:
        self.conf, folder = package_file("LAC", f"{name}/conf"), package_file("LAC", f"{name}/model")
        self.output_bias = _tensor(folder / "fc_4.b_0")
        names = dict(_table(self.conf / "tag.dic"))
        self.labels = [names[str(number)] for number in range(len(self.output_bias))]
        self.vocabulary = {word: int(number) for number, word in _table(self.conf / "word.dic")}
        self.ids = self.vocabulary | {
            wide: self.vocabulary.get(narrow, self.vocabulary["OOV"])
            for wide, narrow in _table(self.conf / "q2b.dic")
        }
        self.grus = [_Gru(folder, number) for number in range(4)]
        embeddings = _tensor(folder / "word_emb").reshape(-1, self.grus[0].size)
        self.projected = [gru.project(embeddings) for gru in self.grus[:2]]
        self.output = _tensor(folder / "fc_4.w_0").reshape(-1, len(self.labels))
        crf = _tensor(folder / "crfw").reshape(-1, len(self.labels))
        self.first, self.last, self.transitions = crf[0], crf[1], crf[2:]

    def emissions(self, lines: Sequence[Sequence[str]]) -> Iterator[tuple[list[int], NDArray]]:
        """The numbers of some lines of one length, and their scores by position, line and label."""
        by_length, unknown = defaultdict(list), self.vocabulary["OOV"]
        for number, line in enumerate(lines):
            by_length[len(line)].append(number)
        by_length.pop(0, None)
        for numbers in by_length.values():
            for start in range(0, len(numbers), _BATCH_LINES):
                batch = numbers[start : start + _BATCH_LINES]
                ids = [[self.ids.get(unit, unknown) for unit in lines[number]] for number in batch]
                yield batch, self._scores(np.array(ids).T)

    def _scores(self, ids: NDArray) -> NDArray:
        size = self.grus[0].size
        lower, upper = np.empty((2, *ids.shape, 2 * size), np.float32)
        for number, gru in enumerate(self.grus):
            state = np.zeros((ids.shape[1], size), np.float32)
            half = slice(size, None) if gru.backward else slice(size)
            if number < 2:
                gates, candidates = (table[ids] for table in self.projected[number])
            else:
                flat = gru.project(lower.reshape(ids.size, -1))
                gates, candidates = (array.reshape(*ids.shape, -1) for array in flat)
            for position in range(len(ids))[:: -1 if gru.backward else 1]:
                state = gru.step(state, gates[position], candidates[position])
                (lower if number < 2 else upper)[position, :, half] = state
        scores = (upper.reshape(ids.size, -1) @ self.output + self.output_bias).reshape(*ids.shape, -1)
        scores[0] += self.first
        scores[-1] += self.last
        return scores

    def chances(self, scores: NDArray) -> NDArray:
        """The marginal chance of each label, by the forward-backward algorithm."""
        weights = np.exp((scores - scores.max(2, keepdims=True)).astype(np.float64))
        transitions = np.exp(self.transitions.astype(np.float64))
        forward, backward = weights.copy(), np.ones_like(weights[0])
        for position in range(1, len(scores)):
            forward[position] *= forward[position - 1] @ transitions
            forward[position] /= forward[position].sum(1, keepdims=True)
        for position in range(len(scores) - 2, -1, -1):
            backward = (backward * weights[position + 1]) @ transitions.T
            backward /= backward.sum(1, keepdims=True)
            forward[position] *= backward
        return forward / forward.sum(2, keepdims=True)

    def best_labels(self, scores: NDArray) -> NDArray:
        totals = scores.copy()
        for position in range(1, len(scores)):
            totals[position] += (totals[position - 1].T[:, :, None] + self.transitions[:, None]).max(0)
        labels = totals.argmax(2)
        for position in range(len(scores) - 2, -1, -1):
            labels[position] = (totals[position] + self.transitions.T[labels[position + 1]]).argmax(1)
        return labels


class LacSegmenter(_Network):
    """LAC's `seg` mode."""

    def __init__(self) -> None:
        super().__init__("seg_model")

    def start_chances(self, lines: Sequence[str]) -> list[NDArray]:
        """For each character of each line, the chance that a word starts there."""
        starts = [number for number, label in enumerate(self.labels) if label[-1] in "BS"]
        results: list[NDArray] = [np.zeros(0)] * len(lines)
        for numbers, scores in self.emissions(lines):
            for number, row in zip(numbers, self.chances(scores)[:, :, starts].sum(2).T, strict=True):
                results[number] = row
        return results


class LacTagger(_Network):
    """LAC's `lac` mode: coarse words with tags, among them PER, LOC, ORG and TIME."""

    def __init__(self) -> None:
        super().__init__("lac_model")
        fields = (self.conf / "small_seg.dic").read_text(encoding="utf-8").split()
        words, self.word_cost = fields[::2], math.log(sum(map(int, fields[1::2])))
        self.costs = {word: self.word_cost - math.log(len(word)) for word in words}
        self.prefixes = {word[:end] for word in words for end in range(2, len(word) + 1)}

    def tag(self, lines: Sequence[str]) -> list[list[tuple[str, str]]]:
        units = [self._units(line) for line in lines]
        results: list[list[tuple[str, str]]] = [[] for _ in lines]
        for numbers, scores in self.emissions(units):
            for number, labels in zip(numbers, self.best_labels(scores).T.tolist(), strict=True):
                tagged = results[number]
                for unit, label in zip(units[number], labels, strict=True):
                    name = self.labels[label]
                    tagged.append(
                        (unit if name[-1] == "B" or not tagged else tagged.pop()[0] + unit, name[:-2])
                    )
        return results

    def _units(self, line: str) -> list[str]:
        """The network reads the words of a small list, and spells out those that it has no vector for."""
        costs, ends = [0.0] * (len(line) + 1), [0] * len(line)
        for start in range(len(line) - 1, -1, -1):
            costs[start], ends[start], end = costs[start + 1] + self.word_cost, start + 1, start + 2
            while end <= len(line) and line[start:end] in self.prefixes:
                cost = costs[end] + self.costs.get(line[start:end], math.inf)
                if cost <= costs[start]:
                    costs[start], ends[start] = cost, end
                end += 1
        words, start = [], 0
        while start < len(line):
            words.append(line[start : ends[start]])
            start = ends[start]
        units: list[str] = []
        for is_letter, run in itertools.groupby(words, lambda word: bool(_LETTER.fullmatch(word))):
            for word in ["".join(run)] if is_letter else run:
                units += [word] if word in self.vocabulary else word
        return units

"""The neural teacher's labels: what the shipped head says of the gaps whose states are kept."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray

from fastseg.neural.gaps import read_head, shipped_head
from lexicons.recipe.labels.spans import code_points, text_of, whole_lines
from lexicons.recipe.labels.texts import Text, read_texts
from lexicons.recipe.neural.states import BLOCKS, blocks_of


class Lesson(NamedTuple):
    name: str
    text: str  # whole lines
    logits: NDArray


def logits(text: Text, cache: Path) -> NDArray:
    """That of a cut before each character of `text.text`, or NaN if the encoder did not see the gap."""
    found, head = np.full(len(text.source), np.nan, np.float32), read_head()
    folder = cache / "logits" / hashlib.sha256(shipped_head()).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    for block in blocks_of(text, cache):
        if not block.path.exists():
            continue
        if not (path := folder / block.path.name).exists():
            rows, gaps, states = block.gaps()
            with torch.inference_mode():
                values = head(torch.from_numpy(states).float()[None])[0].numpy()[rows]
            np.savez(part := path.with_suffix(".part.npz"), gaps=gaps, values=values)
            part.replace(path)
        with np.load(path) as stored:
            found[stored["gaps"]] = stored["values"]
    return found[text.kept]


def lessons(data: Path, cache: Path) -> Iterator[Lesson]:
    """The lines of which the encoder saw any part."""
    for text in read_texts(data, list(BLOCKS)):
        found, codes = logits(text, cache), code_points(text.text)
        taught = whole_lines(codes, ~np.isnan(found))
        yield Lesson(text.name, text_of(codes[taught]), found[taught])

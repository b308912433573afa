"""Encode the text around the doubtful gaps: python -m lexicons.recipe.neural.states

The states are kept, block by block. So a stopped run resumes, and a new head or main model costs no encoding.
"""

from __future__ import annotations

import functools
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastseg import Segmenter
from fastseg.engine.calls._inspection import first_scores
from fastseg.inner import Inner
from lexicons.recipe.inputs import step_parser
from lexicons.recipe.labels.spans import code_points, is_han
from lexicons.recipe.labels.texts import Text, read_texts

BLOCK = 20_000  # characters
# How many blocks are taken from the start of each text, whose lines are shuffled.
BLOCKS = {
    "video-titles": 30,
    "headlines-sports-entertainment": 20,
    "headlines-questions": 30,
    "headlines-business": 13,
    "ptt-titles": 16,
    "forum-titles": 10,
    "questions-titles-taiwan": 7,
    "questions-facts": 3,
    "news-companies": 6,
    "reviews": 11,
    "social-comments": 14,
    "news-aishell": 8,
    "finance": 4,
    "wiki-sentences": 8,
    "news-taiwan": 4,
    "fiction": 6,
    "fiction-storyteller": 3,
    "fiction-stories": 3,
    "medical-qa": 4,
    "dialogue": 2,
    "kdconv": 3,
    "everyday-sentences": 4,
    "recipes": 3,
    "csl": 4,
    "judgments": 3,
    "transcripts": 3,
    "tech-blogs": 3,
}
DOUBT = 32  # of a gap's score, in the engine's units
REACH = 10  # characters that the encoder sees on each side of a doubtful gap
_CLAUSE = re.compile("[^\n，。！？；]+")


class Block(NamedTuple):
    text: Text
    span: slice  # of `text.source`, in whole lines
    path: Path

    def load(self) -> tuple[NDArray, NDArray]:
        """The places in `text.source` of the characters that were encoded, and their states."""
        with np.load(self.path) as stored:
            return stored["places"] + self.span.start, stored["states"]

    def gaps(self) -> tuple[NDArray, NDArray, NDArray]:
        """The gaps between Han characters that were seen, as rows and as places; and the states."""
        places, states = self.load()
        han = is_han(code_points(self.text.source[self.span]))[places - self.span.start]
        rows = 1 + np.flatnonzero((np.diff(places) == 1) & han[1:] & han[:-1])
        return rows, places[rows], states


def blocks_of(text: Text, cache: Path) -> Iterator[Block]:
    ends = [text.source.rfind("\n", 0, BLOCK * number) + 1 for number in range(BLOCKS.get(text.name, 0) + 1)]
    for span in map(slice, ends, ends[1:]):
        key = hashlib.sha256(text.source[span].encode()).hexdigest()[:16]
        yield Block(text, span, cache / "states" / f"{key}.npz")


def blocks(data: Path, cache: Path) -> list[Block]:
    """In an order of which any start is a fair sample."""
    texts = read_texts(data, list(BLOCKS))
    numbered = [pair for text in texts for pair in enumerate(blocks_of(text, cache))]
    numbered.sort(key=lambda pair: (pair[0] + 0.3) / BLOCKS[pair[1].text.name])
    return [block for _, block in numbered]


def main_scores(text: str) -> NDArray:
    """The built model's, before its second look."""
    return np.frombuffer(first_scores(Inner(Segmenter()).lattices("labelling").engine, text), np.int16)


def doubtful_spans(text: str, scores: NDArray) -> Iterator[tuple[int, int]]:
    """The stretches of clauses that lie within reach of a doubtful gap between Han characters."""
    han = is_han(code_points(text))
    doubtful = np.append(False, han[1:] & han[:-1]) & (np.abs(scores[:-1]) < DOUBT)
    seen = np.zeros(len(text), bool)
    for clause in _CLAUSE.finditer(text):
        start, end = clause.span()
        for gap in start + np.flatnonzero(doubtful[start:end]):
            seen[max(gap - REACH, start) : min(gap + REACH, end)] = True
    return _runs(seen)


def _runs(flags: NDArray) -> Iterator[tuple[int, int]]:
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)


def main() -> None:
    from lexicons.recipe.neural.integers import integer_encoder

    args = step_parser(__doc__).parse_args()
    every = blocks(args.data, args.cache)
    sample = [block.text.source[:40] for block in every[:40]]
    encoder = functools.cache(lambda: integer_encoder(sample))
    for number, block in enumerate(every, 1):
        if block.path.exists():
            continue
        text = block.text.source[block.span]
        scores = main_scores(text)
        spans = [span for span in doubtful_spans(text, scores) if block.text.kept[block.span][span[0]]]
        states = encoder().read([text[start:end] for start, end in spans], lambda states: states.half())
        places = np.concatenate([np.arange(*span) for span in spans])
        block.path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(part := block.path.with_suffix(".part.npz"), places=places, states=np.concatenate(states))
        part.replace(block.path)
        print(f"{number}/{len(every)} {block.text.name}: {len(places):,} characters", flush=True)


if __name__ == "__main__":
    main()

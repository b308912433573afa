"""The unlabelled text from which the student learns: what the encoder has read, and what LAC has tagged."""

from __future__ import annotations

import hashlib
import random
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fastseg import Segmenter
from fastseg.neural.names import MARKS
from lexicons.recipe.labels.teachers import LAC_TAGS, lac_tags, pieces
from lexicons.recipe.labels.texts import NAMES, read_texts, simplified
from lexicons.recipe.names import labels
from lexicons.recipe.neural.states import blocks

# Thousands of characters for the encoder to read, chosen for their new names.
QUOTAS = {
    **dict.fromkeys(("gov-reports", "wiki-sentences", "headlines-questions"), 36),
    **dict.fromkeys(
        ("ntrex", "headlines-sports-entertainment", "fiction-storyteller", "social-comments"), 22
    ),
    **dict.fromkeys(("news-companies", "news-taiwan", "fiction", "headlines-business", "video-titles"), 14),
    **dict.fromkeys(("finance", "fiction-stories", "ptt-titles", "judgments", "travel"), 9),
    **dict.fromkeys(("kdconv", "csl", "reviews", "forum-titles", "regulations", "tech-blogs"), 4),
}
NOVELTIES = (0.09, 0.06, 0.04, 0.02, 0)  # new names to a character; each is tried in turn
BLOCK = 1000  # sentences
LAC_NAMELESS = 120_000  # characters of each text, in sentences where LAC finds no name
LAC_NAMED = 700_000
_PROPER = ("nr", "ns", "nt", "nz", "j")
_UNSURE = [LAC_TAGS.index(tag) + 1 for tag in ("nr", "ns", "nt")]
_CLAUSE = re.compile("[^\n，。！？；]+")


def novel_sentences(data: Path) -> list[str]:
    segmenter, seen, chosen = Segmenter(), Counter[str](), []
    for text in read_texts(data, list(QUOTAS)):
        sentences = [piece for piece in pieces(text.text[:800_000])[1] if 8 <= len(piece) <= 90]
        left = {
            one: {word for word, tag in segmenter.tag(simplified(one)) if tag in _PROPER} for one in sentences
        }
        room = 1000 * QUOTAS[text.name]
        for least in NOVELTIES:
            for sentence, names in list(left.items()):
                if room > 0 and sum(1 / (1 + seen[name]) for name in names) >= least * (len(sentence) + 10):
                    chosen.append(sentence)
                    seen.update(left.pop(sentence))
                    room -= len(sentence)
    random.Random(0).shuffle(chosen)
    return chosen


def block_path(texts: Sequence[str], cache: Path) -> Path:
    key = hashlib.sha256("\n".join(texts).encode()).hexdigest()[:16]
    return cache / "names" / f"{key}.npy"


def states_of(texts: Sequence[str], cache: Path) -> list[NDArray]:
    """The encoder's states of each text. They are kept block by block, so a stopped run resumes."""
    from lexicons.recipe.neural.integers import integer_encoder

    states, encoder = [], None
    for first in range(0, len(texts), BLOCK):
        block = texts[first : first + BLOCK]
        if not (path := block_path(block, cache)).exists():
            encoder = encoder or integer_encoder(texts[:40])
            read = encoder.read([text.translate(MARKS) for text in block], lambda states: states.half())
            path.parent.mkdir(parents=True, exist_ok=True)
            np.save(part := path.with_suffix(".part.npy"), np.concatenate(read))
            part.replace(path)
        states += np.split(np.load(path, mmap_mode="r"), np.cumsum(list(map(len, block[:-1]))))
    return states


def encoded_clauses(data: Path, cache: Path) -> Iterator[tuple[list[str], list[NDArray]]]:
    """Block by block, the whole clauses that the step of the gaps' head has encoded, and their states."""
    for block in blocks(data, cache):
        if block.path.exists() and block.text.name != "news-aishell":
            places, states = block.load()
            clauses, rows = [], []
            for clause in _CLAUSE.finditer(block.text.source, block.span.start, block.span.stop):
                first, end = places.searchsorted(clause.span())
                if end - first == len(clause[0]) > 3 and clause[0].translate(MARKS) == clause[0]:
                    clauses.append(clause[0])
                    rows.append(states[first:end])
            yield clauses, rows


def lac_labels(tags: NDArray) -> NDArray:
    """From `lac_tags`. A word that LAC only suspects to be a name has -1."""
    is_start = np.append(tags > 0, True)
    own = tags[is_start[:-1]][np.cumsum(is_start[:-1]) - 1]
    roles = np.array([labels.CONTINUES, labels.ENDS, labels.BEGINS, labels.ALONE])[
        2 * is_start[:-1] + is_start[1:]
    ]
    kinds = [own == LAC_TAGS.index(mark) + 1 for mark in labels.MARKS]
    return np.select([*kinds, np.isin(own, _UNSURE)], [roles, roles + 4, roles + 8, -1]).astype(np.int8)


def lac_sentences(data: Path, cache: Path, names: Sequence[str] = NAMES) -> Iterator[tuple[str, NDArray]]:
    """Sentences and their labels. LAC knows no Cantonese, and takes it for names."""
    for text in read_texts(
        data, [name for name in names if not name.startswith(("cantonese", "news-aishell"))]
    ):
        found, room = lac_labels(text.ask(lac_tags, cache / "teachers")), [LAC_NAMELESS, LAC_NAMED]
        counts = np.append(0, np.cumsum(found > 0)).tolist()
        for start, piece in zip(*pieces(text.text), strict=True):
            has_names = counts[start + len(piece)] > counts[start]
            if room[has_names] > 0:
                room[has_names] -= len(piece)
                yield piece, found[start : start + len(piece)]

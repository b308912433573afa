"""Train the second look on the neural teacher's labels: python -m lexicons.recipe.second_look

A main model is seldom wrong on text that it has learnt. So the scores come from a twin of the shipped one,
which `remake` trains without the labelled lines.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fastseg import Lexicon, Segmenter
from fastseg.compiler.assembly import assemble
from fastseg.compiler.second_look import CLASS_SHAPE, FIRST_CLASS, INPUTS, SecondLook, word_classes
from fastseg.lexicon.container import Container
from fastseg.neural.encoder import shared_encoder
from fastseg.training.lexicons._second_look_inputs import doubtful_gaps
from lexicons.recipe.inputs import SOURCES, step_parser
from lexicons.recipe.labels.spans import code_points
from lexicons.recipe.neural.logits import lessons
from lexicons.recipe.second_look_network import LOGIT, Examples, Settings, learn
from lexicons.sources.second_look import second_look_sections, write_second_look
from lexicons.sources.standard import Sources

DOUBT, TRAINING_DOUBT = 24, 64  # a wider range costs more time, and mends no more of everyday/dev.tsv
EMBEDDING_SIZE = 256
HELD_OUT_EVERY = 30  # of the lines
_WRITTEN_SIZE, _SURE = 120_000, 5.0  # the characters taken of each such text, and the logit of its labels
_TEACHER_WEIGHT = 16  # in units of a score, for each of the teacher's logit
_DOUBT = np.dtype([("inputs", "u2", INPUTS), ("gap", "i4"), ("score", "i4")])


def embedded(codes: NDArray, size: int = EMBEDDING_SIZE) -> tuple[NDArray, NDArray]:
    """Those of the characters that the encoder knows, and the chief components of its embeddings of them.

    Any other character and a space come first, with a component each.
    """
    encoder = shared_encoder()
    tokens = encoder.tokenizer.get_vocab()
    known = [code for code in codes.tolist() if chr(code) in tokens]
    table = encoder.model.get_input_embeddings().weight.detach().cpu().numpy()
    vectors = table[[tokens[chr(code)] for code in known]]
    vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    vectors -= vectors.mean(0)
    reduced = vectors @ np.linalg.eigh(vectors.T @ vectors)[1][:, 2 - size :]
    embeddings = np.zeros((2 + len(known), size), np.float32)
    embeddings[:2, :2], embeddings[2:, 2:] = np.eye(2), reduced / reduced.std() / np.sqrt(size)
    return np.array([0, ord(" "), *known]), embeddings


def described(characters: NDArray, twin: Sources) -> NDArray:
    """What the main model knows of each character: its weights, and its class and count as a word."""
    assert twin.weights is not None
    rows = {code: row for row, code in enumerate(twin.weights.characters.tolist())}
    weights = twin.weights.character_weights[[rows.get(code, 0) for code in characters.tolist()]]
    places = {word: place for place, word in enumerate(twin.words) if len(word) == 1}
    words = np.array([places.get(chr(code), -1) for code in characters.tolist()])
    seen = twin.seen[words] * (words >= 0)
    classes = word_classes([twin.tags[word] for word in words], seen, twin.listed[words]) - FIRST_CLASS
    tags, bands, _ = (
        0.3 * np.eye(size)[part]
        for size, part in zip(CLASS_SHAPE, np.unravel_index(classes, CLASS_SHAPE), strict=True)
    )
    columns = np.column_stack([weights.clip(-100, 100) / 160, tags, bands, np.log1p(seen) / 20])
    return columns - columns.mean(0)


def written_lessons(cache: Path) -> Iterator[tuple[str, NDArray]]:
    """The made-up text and the Cantonese, lest the second look undo what the main model learnt from them."""
    for path in sorted([*cache.glob("made/*.txt"), *cache.glob("labelled/cantonese-*.txt")]):
        spaced = path.read_text(encoding="utf-8")[-_WRITTEN_SIZE:].partition("\n")[2]
        codes = code_points(spaced)
        is_cut = np.append(True, codes[:-1] == ord(" "))[: len(codes)][codes != ord(" ")]
        yield spaced.replace(" ", ""), np.where(is_cut, _SURE, -_SURE)


def examples(segmenter: Segmenter, taught: Iterable[tuple[str, NDArray]]) -> tuple[Examples, NDArray]:
    """The doubtful gaps of some texts for which there is a logit, and whether each is held out."""
    parts = []
    for text, logits in taught:
        rows = np.frombuffer(doubtful_gaps(segmenter, text), _DOUBT)
        rows = rows[~np.isnan(logits[rows["gap"]])]
        sums = (rows["score"] - 0.5 + _TEACHER_WEIGHT * logits[rows["gap"]]) / LOGIT
        lines = np.cumsum(code_points(text) == ord("\n"))[rows["gap"]]
        parts.append((rows["inputs"], rows["score"], 1 / (1 + np.exp(-sums)), lines % HELD_OUT_EVERY == 0))
    *columns, is_held_out = map(np.concatenate, zip(*parts, strict=True))
    return Examples(*columns), is_held_out


def main() -> None:
    args = step_parser(__doc__).parse_args()
    twin = Sources.read(args.cache / "unseen")
    parts = twin.parts()
    characters, embeddings = embedded(parts.vocabulary.alphabet)
    blank = second_look_sections(SecondLook.blank(characters, TRAINING_DOUBT), twin, parts.vocabulary)
    meta, sections = assemble(parts)
    segmenter = Segmenter(Lexicon(Container.from_sections(meta, sections | blank)))
    taught = [*(lesson[1:] for lesson in lessons(args.data, args.cache)), *written_lessons(args.cache)]
    every, is_held_out = examples(segmenter, taught)
    kept, held_out = (Examples(*(column[rows] for column in every)) for rows in (~is_held_out, is_held_out))
    network = learn(kept, np.hstack([embeddings, described(characters, twin)]), Settings())
    print(f"learnt from {len(kept.scores):,} doubtful gaps; of {len(held_out.scores):,} more, wrong are:")
    for doubt in range(0, TRAINING_DOUBT + 1, 8):
        print(f"  {network.mistakes(held_out, doubt):,} with a second look within {doubt}")
    write_second_look(network.integers(characters, DOUBT), SOURCES)


if __name__ == "__main__":
    main()

"""Train the second look on the neural teacher's labels: python -m lexicons.recipe.second_look

A main model is seldom wrong on text that it has learnt. So the scores come from a twin of the shipped one,
which `remake` trains without the labelled lines.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from fastseg import Lexicon, Segmenter
from fastseg.compiler.assembly import assemble
from fastseg.compiler.second_look import INPUTS, SecondLook
from fastseg.lexicon.container import Container
from fastseg.neural.encoder import shared_encoder
from fastseg.training.lexicons._second_look_inputs import doubtful_gaps
from lexicons.recipe.inputs import SOURCES, step_parser
from lexicons.recipe.labels.spans import code_points
from lexicons.recipe.neural.logits import lessons
from lexicons.recipe.second_look_network import LOGIT, Examples, Settings, learn
from lexicons.sources.second_look import second_look_sections, write_second_look
from lexicons.sources.standard import Sources

DOUBT, TRAINING_DOUBT = 32, 64
EMBEDDING_SIZE = 256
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


def examples(segmenter: Segmenter, lessons: Iterable[tuple[str, NDArray]]) -> tuple[Examples, NDArray]:
    """The doubtful gaps that have a logit, and the number of each one's line."""
    parts = []
    for text, values in lessons:
        rows = np.frombuffer(doubtful_gaps(segmenter, text), _DOUBT)
        rows = rows[~np.isnan(values[rows["gap"]])]
        taught = (rows["score"] - 0.5 + _TEACHER_WEIGHT * values[rows["gap"]]) / LOGIT
        lines = np.cumsum(code_points(text) == ord("\n"))[rows["gap"]]
        parts.append((rows["inputs"], rows["score"], 1 / (1 + np.exp(-taught)), lines))
    *columns, lines = map(np.concatenate, zip(*parts, strict=True))
    return Examples(*columns), lines


def main() -> None:
    args = step_parser(__doc__).parse_args()
    twin = Sources.read(args.cache / "unseen")
    parts = twin.parts()
    characters, embeddings = embedded(parts.vocabulary.alphabet)
    blank = second_look_sections(SecondLook.blank(characters, TRAINING_DOUBT), twin, parts.vocabulary)
    meta, sections = assemble(parts)
    segmenter = Segmenter(Lexicon(Container.from_sections(meta, sections | blank)))
    taught, _ = examples(segmenter, (lesson[1:] for lesson in lessons(args.data, args.cache)))
    print(f"learning from {len(taught.scores):,} doubtful gaps", flush=True)
    write_second_look(learn(taught, embeddings, Settings()).integers(characters, DOUBT), SOURCES)


if __name__ == "__main__":
    main()

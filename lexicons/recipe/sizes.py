"""Remake the sources of the fine and the coarse size: python -m lexicons.recipe.sizes"""

from __future__ import annotations

from pathlib import Path

from fastseg.training.lexicons.adaptation import as_written
from fastseg.training.lexicons.layers import learn_layer
from lexicons.recipe.coarse_terms import choose_terms
from lexicons.recipe.inputs import SOURCES, step_parser, treebank
from lexicons.sources.second_look import read_second_look, second_look_sections
from lexicons.sources.sizes import SizeSources, Standard
from lexicons.sources.standard import Sources


def remake_sizes(data: Path, folder: Path) -> None:
    """`folder` has the standard size's sources. The fine size learns from GSDSimp's training split."""
    sources = Sources.read(folder)
    tag_of = dict(zip(sources.words, sources.tags, strict=True))
    parts = sources.parts()
    second_look = second_look_sections(read_second_look(folder), sources, parts.vocabulary)
    segmenter = Standard.of(parts, tag_of, second_look).segmenter
    sentences = [as_written([word for word, _ in row]) for row in treebank(data)]
    fine = learn_layer(segmenter, sentences, only_parts=True)
    SizeSources(fine, choose_terms(segmenter, tag_of)).write(folder)


def main() -> None:
    remake_sizes(step_parser(__doc__).parse_args().data, SOURCES)


if __name__ == "__main__":
    main()

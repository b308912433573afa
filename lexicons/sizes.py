"""Remake the sources of the fine and the coarse size: python -m lexicons.sizes"""

from __future__ import annotations

import argparse
from pathlib import Path

from benchmarks import datasets
from fastseg.training.lexicons.adaptation import as_written
from fastseg.training.lexicons.layers import Lesson
from lexicons.coarse_terms import choose_terms
from lexicons.size_sources import SizeSources, Standard
from lexicons.sources import Sources


def remake_sizes(data: Path, folder: Path) -> None:
    """`folder` has the standard size's sources. The fine size learns from GSDSimp's training split."""
    sources = Sources.read(folder)
    tag_of = dict(zip(sources.words, sources.tags, strict=True))
    segmenter = Standard.of(sources.parts(), tag_of).segmenter
    lesson = Lesson(
        segmenter, [as_written(words) for words, _ in datasets.gsd(data, "train")], only_parts=True
    )
    lesson.learn_standard()
    SizeSources(lesson.layer(), choose_terms(segmenter, tag_of)).write(folder)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=datasets.DEFAULT_DATA, help="folder with gsd/")
    remake_sizes(parser.parse_args().data, Path(__file__).parent)


if __name__ == "__main__":
    main()

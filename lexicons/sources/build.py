"""Compile the shipped lexicon and tagger from this folder. setup.py runs it: python build.py OUTPUT_FOLDER"""

import sys
from pathlib import Path

from second_look import read_second_look, second_look_sections
from sizes import SizeSources, Standard
from standard import Sources

from fastseg.lexicon import container
from fastseg.tagging import shipped

here, output = Path(__file__).resolve().parent, Path(sys.argv[1])
sources = Sources.read(here)
parts, tag_of = sources.parts(), dict(zip(sources.words, sources.tags, strict=True))
standard = Standard.of(parts, tag_of, second_look_sections(read_second_look(here), sources, parts.vocabulary))
container.write(output / "lexicon.fsl", standard.meta, SizeSources.read(here).sections(standard))
shipped.build(here, output / "tagger.fsl")

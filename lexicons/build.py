"""Compile the shipped lexicon and tagger from this folder. setup.py runs it: python build.py OUTPUT_FOLDER"""

import sys
from pathlib import Path

from sources import Sources

from fastseg.compiler.assembly import assemble
from fastseg.lexicon import container
from fastseg.tagging import shipped

here, output = Path(__file__).resolve().parent, Path(sys.argv[1])
container.write(output / "lexicon.fsl", *assemble(Sources.read(here).parts()))
shipped.build(here, output / "tagger.fsl")

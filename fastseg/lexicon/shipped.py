"""Where the build puts the shipped lexicon and tagger."""

import os

DATA_FOLDER = os.path.join(os.path.dirname(os.path.dirname(os.path.abspath(__file__))), "data")
LEXICON_PATH = os.path.join(DATA_FOLDER, "lexicon.fsl")
TAGGER_PATH = os.path.join(DATA_FOLDER, "tagger.fsl")

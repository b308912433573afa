"""The file of the shipped model of names, which is opened on first use."""

from __future__ import annotations

import functools
import os

from fastseg.core import Core
from fastseg.entities._network import Network
from fastseg.errors import LexiconError
from fastseg.lexicon.container import Container
from fastseg.lexicon.shipped import DATA_FOLDER
from fastseg.tagging.shipped import in_huge_pages, shipped_tagger

KIND = "shipped-names"
PATH = os.path.join(DATA_FOLDER, "entities.bin")
SECTIONS = ("keys", "keys.seeds", "table", "reaches", "weights", "biases")


def open_network(file: Container) -> Network:
    """It reads the words that it learnt on, the shipped lexicon's, whatever a Segmenter's settings are."""
    if file.kind != KIND:
        raise LexiconError(f"{file.name}: a {file.kind} file, not the model of names: reinstall fastseg")
    portable = bool(os.environ.get("FASTSEG_PORTABLE"))
    tables = in_huge_pages(map(file.section, SECTIONS))
    try:
        return Network(Core(), shipped_tagger().dictionary, *tables, portable=portable)
    except ValueError as error:
        raise file.damaged(str(error)) from None


@functools.cache
def shipped_network() -> Network:
    return open_network(Container.open(PATH))

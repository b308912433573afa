"""Huang et al.'s wordbreak identification (2007): a decision tree over intervals, with no lexicon."""

from __future__ import annotations

import numpy as np

from fastseg.lexicon.container import Container
from fastseg.models._wordbreak import NODE, Tree, WordbreakDecoder
from fastseg.models.base import KernelModel, section_array
from fastseg.models.features._keymap import KeyMap

SPANS = (2, 4, 6, 8)


class WordbreakModel(KernelModel):
    def __init__(self, container: Container) -> None:
        super().__init__(container)
        span = container.meta["span"]
        if span not in SPANS:
            raise ValueError(f"its window has {span!r} units")
        self._decoder = WordbreakDecoder(
            self._reader,
            self._joins_factoids,
            KeyMap(container.section("rows")),
            section_array(container, "chances", np.float32).reshape(-1, span),
            Tree(section_array(container, "tree", NODE), span),
        )

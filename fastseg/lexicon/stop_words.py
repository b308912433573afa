"""The words that say little of what a text is about."""

from __future__ import annotations

import functools
import os

from fastseg.lexicon.shipped import DATA_FOLDER


@functools.cache
def stop_words() -> frozenset[str]:
    with open(os.path.join(DATA_FOLDER, "stop-words.txt"), encoding="utf-8") as file:
        return frozenset(word for line in file if not line.startswith("#") for word in line.split())

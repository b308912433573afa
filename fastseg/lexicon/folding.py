"""Folding: one character to one character, applied to look-up only."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterable

from fastseg.errors import SettingError
from fastseg.lexicon.shipped import DATA_FOLDER

FOLDS = ("width", "case", "script")
_SCRIPT_PAIRS = os.path.join(DATA_FOLDER, "script-pairs.txt")
# Blocks whose case pairs are the same in every supported Python, so that files are too.
_CASED_BLOCKS = ((0x41, 0x250), (0x370, 0x590), (0x1E00, 0x2000), (0xFF21, 0xFF3B))


def fold_names(names: str | Iterable[str]) -> tuple[str, ...]:
    """Check fold names, given as a list or as "width,case" or "none", and put them in order."""
    chosen = set(names.split(",") if isinstance(names, str) else names) - {"none"}
    if unknown := chosen.difference(FOLDS):
        raise SettingError(f"unknown fold {min(unknown)!r}: choose none or some of {', '.join(FOLDS)}")
    return tuple(name for name in FOLDS if name in chosen)


def fold_table(names: str | Iterable[str]) -> dict[int, int]:
    """A table for `str.translate`. It is shared: do not change it."""
    return _fold_table(fold_names(names))


@functools.cache
def _fold_table(names: tuple[str, ...]) -> dict[int, int]:
    table: dict[int, int] = {}
    if "case" in names:
        for first, end in _CASED_BLOCKS:
            lowered = ((code, chr(code).lower()) for code in range(first, end))
            table.update((code, ord(low)) for code, low in lowered if len(low) == 1 and ord(low) != code)
    if "width" in names:
        table.update({code: table.get(code - 0xFEE0, code - 0xFEE0) for code in range(0xFF01, 0xFF5F)})
    if "script" in names:
        with open(_SCRIPT_PAIRS, encoding="utf-8") as pairs:
            table.update((ord(line[0]), ord(line[1])) for line in pairs)
    return table

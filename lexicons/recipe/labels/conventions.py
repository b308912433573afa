"""The gaps that our conventions settle, whatever the teachers say. See "Conventions" in docs/methods.md."""

from __future__ import annotations

import re

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.labels.spans import code_points, is_han

_LETTER = "a-z\u00c0-\u024f\u0370-\u052f"
_WHOLE = re.compile(
    "|".join(
        (
            r"(?:https?://|www\.)[!-~]*[a-z0-9/]",
            r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?:\d\d(?::\d\d)?(?!\d)",
            rf"第?\d+(?:,\d{{3}}(?!\d))*(?:\.\d+)*(?:[%‰]|[万亿]+(?!瓦|米|克|卡)|[{_LETTER}][{_LETTER}\d]*)?",
            rf"[{_LETTER}][{_LETTER}\d]*(?:[._'][{_LETTER}\d]+)*",
            r"[\u3040-\u30fa\u30fc]+|[\uac00-\ud7a3]+|—{2,}|…{2,}|\.{3,}",
        )
    )
)
_RUN = re.compile(r"([\u3400-\u9fff])\1{4,}")


def settled(text: str) -> tuple[NDArray, NDArray]:
    """For each character of a folded text: whether the gap before it is settled, and whether as a cut.

    What stays open is the gaps between Han characters, outside numbers and long runs of one character.
    """
    han = is_han(code_points(text))
    cuts = np.append(True, ~(han[1:] & han[:-1]))
    fixed = cuts.copy()
    for match in _WHOLE.finditer(text):
        start, end = match.span()
        fixed[start : end + 1] = cuts[start : end + 1] = True
        cuts[start + 1 : end] = False
    for match in _RUN.finditer(text):
        fixed[match.start() + 2 : match.end() - 1] = cuts[match.start() + 2 : match.end() - 1] = True
    return fixed, cuts

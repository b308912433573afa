"""URLs, Latin words and numbers, which a trained model must not split (Wu et al., section 2.5)."""

from __future__ import annotations

import re

import numpy as np

from fastseg.models.units import Array, Units

_LETTER = "A-Za-zＡ-Ｚａ-ｚÀ-ÖØ-öø-ɏ"
_DIGIT = "0-9０-９"
_URL_TAIL = r"[!#-&*-;=?-Z_a-z~]*[#&+\-/-9=A-Z_a-z~]"
# Opening with one character class lets `re` skip quickly over the rest of a Chinese text.
_FACTOID = re.compile(
    rf"[{_LETTER}{_DIGIT}]"
    rf"(?:(?<=[{_DIGIT}])(?:[.．]?[{_DIGIT}]|,[0-9]{{3}}(?![0-9]))*[%％‰]?"
    rf"|(?ai:(?<=h)ttps?://|(?<=f)tp://|(?<=w)ww\.){_URL_TAIL}"
    rf"|[{_LETTER}]*)"
)
_NONE = np.zeros(0, np.int64)


def inside_factoids(text: str, units: Units) -> Array:
    """The indexes of the units that are followed by more of the same factoid."""
    offsets = [at for match in _FACTOID.finditer(text) for at in range(match.start() + 1, match.end())]
    if not offsets:
        return _NONE
    inner = np.array(offsets)
    found = units.ends.searchsorted(inner)
    return found[units.ends[found] == inner]  # the others are inside a syllable

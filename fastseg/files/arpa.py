"""Read an n-gram language model in the ARPA format, as SRILM and KenLM write it."""

from __future__ import annotations

import math
import os
import re
import sys
from collections import Counter

from fastseg.errors import InputError
from fastseg.files.decoding import read_lines
from fastseg.files.streams import display_name

_DECLARATION = re.compile(r"ngram\s+([0-9]{1,3})\s*=\s*([0-9]{1,18})")
_SECTION = re.compile(r"\\([0-9]{1,3})-grams:")
_FIELD = re.compile(r"[^ \t]+")  # other whitespace, such as U+3000, can be a word of the model
_LOG_ZERO = -99.0


def _logarithm(field: str) -> float:
    value = float(field)
    if math.isnan(value) or value > -_LOG_ZERO:
        raise ValueError(field)
    return max(value, _LOG_ZERO)


def read_arpa(
    path: str | os.PathLike[str], *, encoding: str | None = None, errors: str = "strict"
) -> dict[tuple[str, ...], tuple[float, float]]:
    """Each n-gram's log10 probability and backoff weight (0 where there is none). All are finite."""
    name = display_name(path)
    lines = enumerate(read_lines(path, encoding=encoding, errors=errors), 1)
    if not any(line.strip() == "\\data\\" for _, line in lines):
        raise InputError(f"{name}: not an ARPA language model: it has no \\data\\ line")
    model: dict[tuple[str, ...], tuple[float, float]] = {}
    declared: dict[int, int] = {}
    found: Counter[int] = Counter()
    order = number = 0
    for number, line in lines:
        text = line.strip()
        if not text:
            continue
        if text == "\\end\\":
            break
        if section := _SECTION.fullmatch(text):
            order = int(section[1])
            if not order or order not in declared:
                raise InputError(f"{name}: line {number}: the header declares no {order}-grams")
        elif not order:
            if not (declaration := _DECLARATION.fullmatch(text)):
                raise InputError(f"{name}: line {number}: expected `ngram N=COUNT`, not {text[:60]!r}")
            declared[int(declaration[1])] = int(declaration[2])
        else:
            fields = _FIELD.findall(line)
            try:
                probability = _logarithm(fields[0])
                backoff = _logarithm(fields[-1]) if len(fields) == order + 2 else 0.0
                if probability > 0 or len(fields) - order not in (1, 2):
                    raise ValueError(line)
            except ValueError:
                raise InputError(
                    f"{name}: line {number}: expected a log probability, {order} word{'s' * (order > 1)} "
                    f"and perhaps a backoff weight, not {text[:60]!r}"
                ) from None
            model[tuple(map(sys.intern, fields[1 : order + 1]))] = probability, backoff
            found[order] += 1
    else:
        raise InputError(f"{name}: line {number}: the file is cut short: it has no \\end\\ line")
    for _ in lines:  # reach the end, where a damaged archive shows and replacements are reported
        pass
    for order, count in declared.items():
        if found[order] != count:
            raise InputError(
                f"{name}: the header declares {count} {order}-grams, but there are {found[order]}"
            )
    return model

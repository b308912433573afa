"""What the jobs over many texts share. Each has three calls:

`work(texts, groups)` takes a batch, on any thread. `take(part)` gets what that gave, in the input's order.
`report()` gives the rows. Groups come in the order in which they were first seen.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from fastseg.errors import SettingError

Strings = Sequence[str | None]
Groups = str | Sequence[str] | None  # that of the whole batch, or that of each text
Batch = TypeVar("Batch")


class Report(NamedTuple):
    title: str
    columns: dict[str, type]
    rows: Iterable[tuple[Any, ...]]
    grouped: bool  # whether the first column names a row's group


def report(
    title: str, by: str | None, columns: Mapping[str, type], rows: Iterable[tuple[Any, ...]]
) -> Report:
    """`by` is the title of a first column for the groups, if there are any."""
    if by is None:
        return Report(title, dict(columns), rows, False)
    return Report(f"{title} by {by}", {unused(by, columns): str, **columns}, rows, True)


def unused(title: str, taken: Mapping[str, type]) -> str:
    while title in taken:
        title += "_"
    return title


def by_group(texts: Batch, groups: Groups) -> Mapping[str, Batch | Strings]:
    """Texts without a group are in the one named ""."""
    if groups is None or isinstance(groups, str):
        return {groups or "": texts}
    parted: dict[str, list[str | None]] = {group: [] for group in dict.fromkeys(groups)}
    for text, group in zip(texts, groups, strict=True):  # type: ignore[call-overload]
        parted[group].append(text)
    return parted


def checked_top(top: int | None) -> int:
    """As the kernels take it."""
    if top is None or top > sys.maxsize:
        return sys.maxsize
    if top < 0:
        raise SettingError(f"top must be 0 or more, or None for all, not {top}")
    return top


def rounded(number: float) -> float:
    return float(f"{number:.6g}")

"""Turn the tags that a user asks for into a filter for the kernels."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import NamedTuple

from fastseg.core import Core
from fastseg.errors import SettingError
from fastseg.inner import Inner


class TagFilter(NamedTuple):
    wanted: bytes  # by the number of a tag
    universal: bool


def tag_filter(core: Core, tags: str | Iterable[str] | None) -> TagFilter | None:
    """`tags` are PKU's, Universal ones or the user's own: a list, or one string parted by commas."""
    if tags is None:
        return None
    names = Inner(core).tag_names()
    asked = tags.replace(",", " ").split() if isinstance(tags, str) and tags not in names else tags
    return _tag_filter(frozenset([asked] if isinstance(asked, str) else asked), tuple(names))


@functools.lru_cache(16)
def _tag_filter(asked: frozenset[str], names: tuple[str, ...]) -> TagFilter:
    known = set(filter(None, names))
    if (unknown := asked - known) or not asked:
        problem = (
            f"no word has the tag {', '.join(sorted(map(repr, unknown)))}" if asked else "no tag is given"
        )
        raise SettingError(f"{problem}: choose from {' '.join(sorted(known))}")
    return TagFilter(bytes(name in asked for name in names), any(map(str.isupper, asked)))

"""Turn the tags that a user asks for into a filter for the kernels."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Sequence

from fastseg.analysis._tag_filter import TagFilter
from fastseg.errors import SettingError
from fastseg.files.notices import warn


def tag_filter(tags: str | Iterable[str], names: Sequence[str]) -> TagFilter:
    """`tags` are PKU's, Universal ones or the user's own: a list, or one string parted by commas."""
    asked = tags.replace(",", " ").split() if isinstance(tags, str) and tags not in names else tags
    return _tag_filter(frozenset([asked] if isinstance(asked, str) else asked), tuple(names))


@functools.lru_cache(16)
def _tag_filter(asked: frozenset[str], names: tuple[str, ...]) -> TagFilter:
    unknown = asked.difference(names)
    problem = f"no word has the tag {', '.join(sorted(map(repr, unknown)))}" if asked else "no tag is given"
    if unknown == asked:
        raise SettingError(f"{problem}: choose from {' '.join(sorted(filter(None, names)))}")
    if unknown:
        warn(problem)
    return TagFilter(bytes(name in asked for name in names), any(map(str.isupper, asked)))

"""People, places and organizations. See docs/names.md."""

from __future__ import annotations

from bisect import bisect_right

from fastseg.entities import _users as users
from fastseg.entities._spans import best_names
from fastseg.entities.model import shipped_network
from fastseg.inner import Inner
from fastseg.tokens import Token

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fastseg.core import Core

_KIND_OF_TAG = {"nr": "person", "nrt": "person", "nrfg": "person", "ns": "place", "nt": "organization"}


def entities(core: Core, text: str) -> list[Token]:
    """The names of a text, in order. They do not overlap, and may span tokens or lie inside one."""
    if marks := users.mark_places(text):
        return _around_marks(core, text, marks)
    scores = shipped_network().scores(text)
    if core.method == "neural":
        from fastseg.neural.names import rescore

        rescore(text, scores)
    return _with_user_words(core, text, scores) if users.has_words(core) else best_names(text, scores)


def _around_marks(core: Core, text: str, marks: list[int]) -> list[Token]:
    """The names of the text without its invisible marks, at their places in the text with them."""
    before = [place - count for count, place in enumerate(marks)]  # how many other characters
    names = []
    for name in entities(core, text.translate({ord(text[place]): None for place in marks})):
        start, last = (place + bisect_right(before, place) for place in (name.start, name.end - 1))
        names.append(Token(text[start : last + 1], start, last + 1, name.kind))
    return names


def _with_user_words(core: Core, text: str, scores: bytearray) -> list[Token]:
    user_tag, given, denied = Inner(core).user_tag, [], set()
    for start, end in users.added_spans(core, text):
        tag = user_tag(text[start:end])
        users.keep_whole(scores, start, end, tag in _KIND_OF_TAG)
        if tag in _KIND_OF_TAG:
            given.append(Token(text[start:end], start, end, _KIND_OF_TAG[tag]))
        elif tag:
            denied.add((start, end))
    found = [name for name in best_names(text, scores) if (name.start, name.end) not in denied]
    return sorted(given + users.without_removed(core, found), key=lambda name: name.start)

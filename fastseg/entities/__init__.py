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
    if users.has_words(core) or users.mark_places(text):
        return _names_and_others(core, text)[0]
    return best_names(text, _scores(core, text))


def spans(core: Core, text: str) -> list[tuple[int, int, str]]:
    """(start, end, kind) of each name, and (start, end, tag) of each other tagged user word outside names."""
    if not users.has_words(core):
        return [name[1:] for name in entities(core, text)]
    names, others = _names_and_others(core, text)
    found, reached = [], 0
    for _, start, end, label in sorted(names + others, key=lambda token: (token.start, -token.end)):
        if start >= reached:
            found.append((start, end, label))
            reached = end
    return found


def _scores(core: Core, text: str) -> bytearray:
    scores = shipped_network().scores(text)
    if core.method == "neural":
        from fastseg.neural.names import rescore

        rescore(text, scores)
    return scores


def _names_and_others(core: Core, text: str) -> tuple[list[Token], list[Token]]:
    """`_with_user_words`, as if the text had no invisible marks."""
    if not (marks := users.mark_places(text)):
        return _with_user_words(core, text)
    before = [place - count for count, place in enumerate(marks)]  # how many other characters

    def restored(token: Token) -> Token:
        start, last = (place + bisect_right(before, place) for place in (token.start, token.end - 1))
        return Token(text[start : last + 1], start, last + 1, token.kind)

    names, others = _with_user_words(core, text.translate({ord(text[place]): None for place in marks}))
    return list(map(restored, names)), list(map(restored, others))


def _with_user_words(core: Core, text: str) -> tuple[list[Token], list[Token]]:
    """The names, and the user's words whose tags say that they are none, each with its tag as its kind."""
    scores, user_tag = _scores(core, text), Inner(core).user_tag
    given, others = [], []
    for start, end in users.added_spans(core, text):
        word = text[start:end]
        tag = user_tag(word)
        users.keep_whole(scores, start, end, tag in _KIND_OF_TAG)
        if tag in _KIND_OF_TAG:
            given.append(Token(word, start, end, _KIND_OF_TAG[tag]))
        elif tag:
            others.append(Token(word, start, end, tag))
    denied = {(word.start, word.end) for word in others}
    found = [name for name in best_names(text, scores) if (name.start, name.end) not in denied]
    return sorted(given + users.without_removed(core, found), key=lambda name: name.start), others

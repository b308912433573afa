"""The tokenizer's special cases: strings that are always cut in a given way."""

from __future__ import annotations

import bisect
import itertools
import re
import unicodedata
from array import array
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spacy.attrs import NORM, ORTH

from fastseg import Segmenter, SettingError, Token
from fastseg.inner import Inner

Piece = tuple[str, "str | None"]  # a token's text, and its norm
Spec = Mapping[int | str, str]  # as spaCy writes a piece: {"ORTH": ..., "NORM": ...}
Cut = tuple["array[int]", dict[int, tuple[int, Piece]]]
_ATTRIBUTES: dict[Any, str] = {ORTH: "ORTH", NORM: "NORM", "ORTH": "ORTH", "NORM": "NORM"}
_HAN = re.compile(r"[\u3400-\u9fff\uf900-\ufaff\U00020000-\U0003ffff]")


def _piece(string: str, spec: Spec) -> Piece:
    if not isinstance(spec, Mapping):
        raise SettingError(f"the special case {string!r}: give each token as a dict, not as {spec!r}")
    fields = {_ATTRIBUTES.get(key.upper() if isinstance(key, str) else key): spec[key] for key in spec}
    if None in fields:
        raise SettingError(f"the special case {string!r} may set only ORTH and NORM, not all of {dict(spec)}")
    if not fields.get("ORTH") or not all(isinstance(value, str) for value in fields.values()):
        raise SettingError(
            f"the special case {string!r}: each token needs a text as ORTH, and a NORM is text"
        )
    return fields["ORTH"], fields.get("NORM")


def _may_cut(text: str, tokens: list[Token], ends: list[int], position: int) -> bool:
    """Anywhere beside a Chinese character, but not inside a Latin word, a number, a URL or the like."""
    token = tokens[bisect.bisect_left(ends, position)]
    if position in (token.start, token.end):
        return True
    around = text[position - 1 : position + 1]
    if token.kind in ("url", "email") or unicodedata.category(around[1]).startswith("M"):
        return False
    return bool(_HAN.search(around)) or (token.kind in ("latin", "punct") and not around.isalnum())


class SpecialCases:
    def __init__(self, rules: Mapping[str, Iterable[Spec]]) -> None:
        self.pieces: dict[str, list[Piece]] = {}
        self._lengths: dict[str, list[int]] = {}  # by first character, longest first
        for string, specs in rules.items():
            self.add(string, specs)

    def add(self, string: str, specs: Iterable[Spec]) -> None:
        pieces = [_piece(string, spec) for spec in specs]
        if (joined := "".join(word for word, _ in pieces)) != string or not pieces:
            raise SettingError(f"the tokens of the special case {string!r} join to {joined!r} instead")
        self.pieces[string] = pieces
        self._lengths[string[0]] = sorted({*self._lengths.get(string[0], ()), len(string)}, reverse=True)

    def rules(self) -> dict[str, list[dict[str, str]]]:
        """As JSON data, in the form that spaCy's own tokenizer takes."""
        return {
            string: [{"ORTH": word} | ({} if norm is None else {"NORM": norm}) for word, norm in pieces]
            for string, pieces in self.pieces.copy().items()
        }

    def apply(self, segmenter: Segmenter, text: str) -> Cut | None:
        """The token ends, and by its start each special token with its place in its case, from 1.

        None if the text holds no special case. The leftmost wins, and then the longest.
        """
        if not (found := list(self._occurrences(text))):
            return None
        tokens = Inner(segmenter).all_tokens(text)
        usual = [token.end for token in tokens]
        ends, special, done = array("q"), {}, 0
        for start, end in found:
            if start >= done and _may_cut(text, tokens, usual, start) and _may_cut(text, tokens, usual, end):
                ends.extend(_ends_between(segmenter, text, tokens, usual, done, start))
                done = start
                for place, piece in enumerate(self.pieces[text[start:end]], 1):
                    special[done] = place, piece
                    done += len(piece[0])
                    ends.append(done)
        ends.extend(_ends_between(segmenter, text, tokens, usual, done, len(text)))
        return ends, special

    def _occurrences(self, text: str) -> Iterator[tuple[int, int]]:
        for start in itertools.compress(itertools.count(), map(self._lengths.__contains__, text)):
            for length in self._lengths[text[start]]:
                if start + length <= len(text) and text[start : start + length] in self.pieces:
                    yield start, start + length


def _ends_between(
    segmenter: Segmenter, text: str, tokens: list[Token], usual: list[int], start: int, end: int
) -> Iterator[int]:
    """The usual ends. What a special case leaves of a token is cut again, since it may be no word."""
    for token in tokens[bisect.bisect_right(usual, start) : bisect.bisect_left(usual, end) + 1]:
        first, last = max(token.start, start), min(token.end, end)
        if (first, last) == (token.start, token.end):
            yield last
        elif first < last:
            yield from (first + part.end for part in Inner(segmenter).all_tokens(text[first:last]))

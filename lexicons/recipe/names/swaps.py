"""Sentences with other names in them, so that the student learns forms and contexts."""

from __future__ import annotations

import random
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from lexicons.recipe.names.labels import Sentence

SWAPPED_SHARE = (0.8, 0.5, 0.4)  # of people, places and organizations
_DIVISION = re.compile("(?<=..)[省市县区镇乡]$|街道$")
_SAID = re.compile("(?:说道|说)(?=：)")


def _rows(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text(encoding="utf-8").splitlines()]


class Swapper:
    def __init__(self, data: Path, sentences: Iterable[Sentence]) -> None:
        """The sentences lend their own names."""
        self._random = random.Random(0)
        seen = sorted({(kind, text[start:end]) for text, names in sentences for start, end, kind in names})
        people, places, groups = (
            [name for k, name in seen if k == kind and len(name) > 1] for kind in range(3)
        )
        lists, words = data / "lists", data / "words"
        surnames, given = _rows(words / "names-surnames.txt"), _rows(words / "names-given-chars.txt")
        surname = self._pick([row[0] for row in surnames], [int(row[1]) ** 0.7 for row in surnames])
        compound = self._pick([row[0] for row in surnames if len(row[0]) == 2][:40])
        first, second = (
            self._pick([row[0] for row in given], [int(row[i]) for row in given]) for i in (1, 2)
        )
        modern = self._pick([name[1:] for name in people if len(name) == 3])
        parts = [row for row in _rows(lists / "names-foreign-parts.txt") if 1 < len(row[0]) < 8]
        part = self._pick([row[0] for row in parts], [int(row[1]) ** 0.7 for row in parts])
        divisions = _rows(lists / "places-china.txt")
        county = self._pick([row[0] for row in divisions if row[1] != "township"])
        cedict = _rows(lists / "cedict.txt")

        def listed(path: Path) -> Callable[[], str]:
            return self._pick([row[0] for row in _rows(path)])

        def defined(kind: str) -> Callable[[], str]:
            return self._pick([row[0] for row in cedict if row[2] == kind and len(row[0]) > 1])

        makers: list[dict[Callable[[], str], int]] = [
            {
                lambda: surname() + first(): 20,
                lambda: surname() + first() + second(): 14,
                lambda: surname() + modern(): 16,
                lambda: compound() + first() + second() * self._random.randrange(2): 3,
                lambda: surname() + self._random.choice(["某", "某某"]): 2,
                lambda: part() + "·" + part(): 4,
                part: 10,
                listed(lists / "names-japanese.txt"): 3,
                listed(words / "thuocl-lishimingren.txt"): 8,
                defined("person"): 4,
                self._pick(people): 10,
            },
            {
                county: 2,
                lambda: _DIVISION.sub("", county()): 2,
                self._pick([row[0] for row in divisions if row[1] == "township"]): 1,
                defined("place"): 3,
                self._pick(places): 3,
            },
            {
                listed(lists / "universities.txt"): 1,
                listed(lists / "wikipedia-organisations.txt"): 5,
                listed(lists / "brands.txt"): 1,
                self._pick(groups): 5,
            },
        ]
        self._makers = [self._pick(list(weights), list(weights.values())) for weights in makers]

    def _pick(self, items: list, weights: list[float] | None = None) -> Callable:
        totals = list(accumulate(weights)) if weights else None
        return lambda: self._random.choices(items, cum_weights=totals)[0]

    def swapped(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        """Those in which something changed. A name of one character stays, since it is bound to its word."""
        for text, names in sentences:
            made, spans, done = "", [], 0
            for start, end, kind in names:
                made += self._archaic(text[done:start])
                is_swapped = end - start > 1 and self._random.random() < SWAPPED_SHARE[kind]
                name = self._makers[kind]()() if is_swapped else text[start:end]
                spans.append((len(made), len(made) + len(name), kind))
                made, done = made + name, end
            made += self._archaic(text[done:])
            if made != text:
                yield Sentence(made, spans)

    def _archaic(self, text: str) -> str:
        """Older novels bring in speech with a bare 道, which the training text seldom has."""
        return _SAID.sub("道", text) if self._random.random() < 0.5 else text

"""Label all the training text."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lexicons.recipe.labels.evidence import Evidence
from lexicons.recipe.labels.spans import code_points, spaced, text_of, whole_lines, word_lengths, words_of
from lexicons.recipe.labels.teachers import LAC_TAGS
from lexicons.recipe.labels.texts import Text, read_texts
from lexicons.recipe.labels.vote import Opinions, Vote

_OUR_TAGS = {"PER": "nr", "LOC": "ns", "ORG": "nt", "TIME": "t", "nw": "nz", "xc": ""}
TAGS = ("", *(_OUR_TAGS.get(tag, tag) for tag in LAC_TAGS))
_SPACES = [code for code in range(0x3001) if chr(code).isspace()]


class Labelled(NamedTuple):
    name: str
    text: str
    opinions: Opinions
    starts: NDArray

    def words(self) -> tuple[list[str], NDArray, NDArray]:
        """The folded words, the line of each, and its place in TAGS if LAC has the same word."""
        codes, tags = code_points(self.opinions.text), self.opinions.lac_tags
        places = np.flatnonzero(self.starts & ~np.isin(codes, _SPACES))
        same = word_lengths(self.starts)[places] == word_lengths(tags > 0)[places]
        lines = np.cumsum(codes == ord("\n"))[places]
        return words_of(self.opinions.text, self.starts), lines, tags[places] * same

    def untaught(self) -> Labelled:
        """Without the lines of which the neural teacher saw any part."""
        codes = code_points(self.opinions.text)
        kept = ~whole_lines(codes, ~np.isnan(self.opinions.neural))
        opinions = Opinions(text_of(codes[kept]), *(column[kept] for column in self.opinions[1:]))
        return Labelled(self.name, text_of(code_points(self.text)[kept]), opinions, self.starts[kept])

    def write(self, folder: Path) -> None:
        lines = spaced(self.text, self.starts).split("\n")[:-1]
        text = "".join(" ".join(line.split()) + "\n" for line in lines)
        (folder / f"{self.name}.txt").write_text(text, encoding="utf-8")


def is_cantonese(name: str) -> bool:
    return name.startswith("cantonese")


class Labeller:
    def __init__(self, data: Path, cache: Path, evidence: Evidence) -> None:
        self.cache, self._texts = cache, {text.name: text for text in read_texts(data)}
        self._opinions = {name: Opinions.of(text, cache) for name, text in self._texts.items()}
        counts = Counter[str](), Counter[str]()
        for name, opinions in self._opinions.items():
            counts[is_cantonese(name)].update(opinions.wapic_words())
        self.votes = [Vote(evidence, counts[cantonese], cantonese) for cantonese in (False, True)]

    def texts(self) -> Iterator[Labelled]:
        for name, opinions in self._opinions.items():
            yield Labelled(
                name, self._texts[name].text, opinions, self.votes[is_cantonese(name)].starts(opinions)
            )

    def inner_cuts(self, words: Sequence[str]) -> dict[str, int]:
        """Where the vote cuts each word when it stands alone: a bit for each gap, the first lowest."""
        lines = "".join(word + "\n" for word in words)
        opinions = Opinions.of(Text("", lines, np.ones(len(lines), bool)), self.cache)
        starts = self.votes[False].starts(opinions._replace(built=np.zeros_like(opinions.built)))
        bits = bytes(starts.astype(np.uint8) + ord("0"))
        ends = itertools.accumulate(len(word) + 1 for word in words)
        return {
            word: int(b"0" + bits[end - len(word) : end - 1][::-1], 2)
            for word, end in zip(words, ends, strict=True)
        }

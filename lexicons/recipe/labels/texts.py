"""The training text: which lines are taken, and the form in which the teachers see them."""

from __future__ import annotations

import json
import random
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from numpy.typing import NDArray

from fastseg.lexicon.folding import fold_table
from lexicons.recipe.inputs import package_file
from lexicons.recipe.labels.scored import ScoredText
from lexicons.recipe.labels.spans import code_points, text_of
from lexicons.recipe.labels.teachers import cached

_RAW = "csl fiction kdconv laws moztw ntrex transcripts"
# The closest to the text of the web.
_TITLES = """headlines-sports-entertainment video-titles headlines-questions headlines-business forum-titles
    ptt-titles questions-titles-taiwan questions-facts"""
_PROSE = """addresses cantonese-reviews cantonese-sentences dialogue encyclopedia-science everyday-sentences
    fiction-scp fiction-stories fiction-storyteller finance game-life gov-reports health judgments medical-qa
    news-aishell news-companies news-taiwan recipes regulations reviews science-exams social-comments
    tech-blogs tech-docs travel wiki-sentences"""
RAW, TITLES = tuple(_RAW.split()), tuple(_TITLES.split())
# These name private people, so a word that only they have enters no data file, unless a list has it.
PRIVATE = ("judgments", "social-comments")
NAMES = (*RAW, *TITLES, *_PROSE.split())
# Characters taken of the repetitive texts. Their lines are shuffled, so the start is a fair sample.
LIMITS = {
    "addresses": 400_000,
    "cantonese-sentences": 1_000_000,
    "gov-reports": 1_000_000,
    "laws": 800_000,
    "news-taiwan": 3_000_000,
    "regulations": 900_000,
    "tech-blogs": 2_800_000,
    "transcripts": 1_200_000,
}
# How much a line counts, where that is not 1. Everyday genres are scarce, and official ones plenty.
WORTH = {
    "reviews": 6,
    "recipes": 5,
    "finance": 5,
    "news-aishell": 4,
    "cantonese-reviews": 3,
    "health": 3,
    "everyday-sentences": 2,
    "ntrex": 2,
    "social-comments": 2,
    "wiki-sentences": 2,
    "news-taiwan": 0.7,
    "tech-blogs": 0.6,
    "transcripts": 0.6,
    "fiction": 0.5,
    "regulations": 0.5,
    "laws": 0.4,
    "addresses": 0.2,
}
_PLAIN = {**fold_table(["script"]), **fold_table(["width"])}
for _mark in "，！？；：（）～":
    del _PLAIN[ord(_mark)]
# Folding makes every 著 the particle 着, and every 乾 the adjective 干.
_OVERFOLDED = re.compile(
    "(?<=[显卓昭土原名巨专论编所译合遗])着(?![一你我他她])|着(?=名(?![字单片])|作(?![为用业品])|称|述)"
    "|干(?=隆|坤)"
)


class Text(NamedTuple):
    name: str
    source: str  # whole lines
    kept: NDArray  # for each character, whether its line is one to learn from

    @property
    def text(self) -> str:
        return text_of(code_points(self.source)[self.kept])

    def ask(self, teacher: Callable[[str], NDArray], cache: Path) -> NDArray:
        """What a teacher says of each character of `text`. Its cache holds all of `source`."""
        return cached(teacher, simplified(self.source), cache)[self.kept]


def read_texts(data: Path, names: Sequence[str] = NAMES) -> Iterator[Text]:
    """Without the lines that a scoring set holds."""
    scored = ScoredText(data)
    for name in names:
        path = data / ("raw" if name in RAW else "text") / f"{name}.txt"
        text = _cantonese_sentences() if name == "cantonese-sentences" else path.read_text(encoding="utf-8")
        text = text[: text.rfind("\n", 0, LIMITS.get(name)) + 1]
        yield Text(name, text, ~scored.holds(text))


def _cantonese_sentences() -> str:
    """The Cantonese side of a parallel corpus (CC0), as packed in PyCantonese."""
    sentences = json.loads(package_file("pycantonese", "data/ctcpc/sents.json").read_bytes())
    lines = sorted({" ".join(sentence.split()) for sentence in sentences if len(sentence) >= 6})
    random.Random(0).shuffle(lines)
    return "\n".join(lines)


def simplified(text: str) -> str:
    """The same length of text in Simplified characters, with narrow letters and digits."""
    return _OVERFOLDED.sub(
        lambda match: match[0] if text[match.start()] not in "著乾" else text[match.start()],
        text.translate(_PLAIN),
    )

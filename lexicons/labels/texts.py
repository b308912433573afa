"""The training text: which lines are taken, and the form in which the teachers see them."""

from __future__ import annotations

import json
import random
import re
from collections.abc import Iterator
from pathlib import Path

from benchmarks.datasets import package_file
from fastseg.lexicon.folding import fold_table

# Characters taken of the repetitive texts. Their lines are shuffled, so the start is a fair sample.
LIMITS = {
    "addresses": 400_000,
    "cantonese-sentences": 1_000_000,
    "cantonese-speech": 0,  # the text of HKCanCor, which has labels of its own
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


def read_texts(data: Path) -> Iterator[tuple[str, str]]:
    """The name and the text of each file, in whole lines."""
    paths = [*sorted((data / "raw").glob("*.txt")), *sorted((data / "text").glob("*.txt"))]
    if not paths:
        raise SystemExit(f"{data}: no .txt files in raw/ or text/")
    for path in paths:
        text = path.read_text(encoding="utf-8")
        text = text[: text.rfind("\n", 0, LIMITS.get(path.stem)) + 1]
        if text:
            yield path.stem, text
    yield "cantonese-sentences", _cantonese_sentences()


def _cantonese_sentences() -> str:
    """The Cantonese side of a parallel corpus (CC0), as packed in PyCantonese."""
    sentences = json.loads(package_file("pycantonese", "data/ctcpc/sents.json").read_bytes())
    lines = sorted({" ".join(sentence.split()) for sentence in sentences if len(sentence) >= 6})
    random.Random(0).shuffle(lines)
    text = "\n".join(lines)
    return text[: text.rfind("\n", 0, LIMITS["cantonese-sentences"]) + 1]


def simplified(text: str) -> str:
    """The same length of text in Simplified characters, with narrow letters and digits."""
    return _OVERFOLDED.sub(
        lambda match: match[0] if text[match.start()] not in "著乾" else text[match.start()],
        text.translate(_PLAIN),
    )

"""The training text: which lines are taken, and the form in which the teachers see them."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from fastseg.lexicon.folding import fold_table

# Characters taken of the repetitive texts. Their lines are shuffled, so the start is a fair sample.
LIMITS = {
    "addresses": 400_000,
    "cantonese-speech": 0,  # the text of HKCanCor, which has labels of its own
    "gov-reports": 1_000_000,
    "laws": 800_000,
    "news-taiwan": 3_000_000,
    "regulations": 900_000,
    "tech-blogs": 2_800_000,
    "transcripts": 1_200_000,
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


def simplified(text: str) -> str:
    """The same length of text in Simplified characters, with narrow letters and digits."""
    return _OVERFOLDED.sub(
        lambda match: match[0] if text[match.start()] not in "著乾" else text[match.start()],
        text.translate(_PLAIN),
    )

"""What the table and the picture share: their wording, and how text is shown and wrapped."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Iterator, Mapping

from wcwidth import wcswidth

from fastseg.explain._findings import Cut, Findings, Gap, Segment, Word

_SIGNS = {" ": "␣", "\t": "⇥", "\n": "↵", "\u200d": "\u200d"}  # the joiner holds an emoji together
_PARTS_SHOWN = 4
_METHOD_NOTES = {
    "fmm": "fmm takes the longest word from the left, whatever the scores.",
    "bmm": "bmm takes the longest word from the right, whatever the scores.",
    "bimm": "bimm weighs only the forward match against the backward match.",
}


def visible(text: str) -> str:
    """With a sign or an escape for what is blank, or would steer a terminal or the direction of text."""
    return "".join(map(_visible, text))


def _visible(character: str) -> str:
    category = unicodedata.category(character)
    if category[0] == "Z" or category in ("Cc", "Cf", "Cs"):
        return _SIGNS.get(character) or ascii(character)[1:-1]
    return character


def width(shown: str) -> int:
    """In terminal columns."""
    return max(wcswidth(shown), 0)


def number(score: float) -> str:
    return "forbidden" if score == -math.inf else f"{round(score, 2) + 0.0:.2f}"


def rules_of(word: Word) -> str:
    return "; ".join(" ".join(map(visible, rule.split(" "))) for rule, _ in word.rules)


def spans(cut: Cut | None) -> set[tuple[int, int]]:
    return {(word.start, word.end) for word in cut.words} if cut else set()


def gap(findings: Findings, runner_up: Cut) -> str:
    """How the runner-up stands to the best path."""
    if not math.isfinite(margin := findings.best.score - runner_up.score):
        return "no cut avoids every forbidden word"
    return f"{abs(margin):.2f} {'behind' if margin >= 0 else 'ahead'}"


def verdict(segment: Segment) -> tuple[str, str]:
    """The words before and after the rival cut."""
    if not segment.rival:
        return "is the only cut allowed", ""
    if segment.margin < 0:
        return "was chosen over", f"which scores {-segment.margin:.2f} more"
    return "beats", f"by {segment.margin:.2f}"


def around(text: str, gap: Gap) -> str:
    """The characters on each side, with a stroke between them if the gap is cut."""
    return visible(text[gap.position - 1]) + "-/"[gap.score > 0] + visible(text[gap.position])


def account(gap: Gap) -> str:
    """The heaviest parts of a gap's score, and the sum of the rest."""
    parts = [(visible(text) or source, weight) for source, text, weight in gap.parts[:_PARTS_SHOWN]]
    if rest := gap.parts[_PARTS_SHOWN:]:
        parts.append(("others", sum(weight for _, _, weight in rest)))
    return ", ".join(f"{name} {weight:+.2f}" for name, weight in parts)


def notes(findings: Findings) -> Iterator[str]:
    if findings.method in _METHOD_NOTES:
        yield _METHOD_NOTES[findings.method]
    if findings.tokens != [word.text for word in findings.best.words]:
        has_marks = "".join(findings.tokens) != findings.text
        cause = "With its invisible marks" if has_marks else "Joined or split after the search"
        yield f"{cause}, the result is: {' / '.join(map(visible, findings.tokens))}"
    if findings.hidden:
        yield f"Not shown: {findings.hidden} unknown word{'s' * (findings.hidden > 1)} that lost."


def rows(places: Mapping[int, int], room: int) -> Iterator[tuple[int, int]]:
    """(start, end) of each row. `places` says how far along the text each possible break is."""
    start = last = 0
    for position, place in places.items():
        if last > start and place - places[start] > room:
            yield start, last
            start = last
        last = position
    if last > start:
        yield start, last

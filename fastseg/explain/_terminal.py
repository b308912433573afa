"""An explanation as plain text, aligned for characters that are two columns wide."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence

from fastseg.explain._display import (
    account,
    around,
    gap,
    notes,
    number,
    rows,
    rules_of,
    spans,
    verdict,
    visible,
    width,
)
from fastseg.explain._findings import Findings

_COLUMNS = 36  # of text above the stairs of its words


def render(findings: Findings) -> str:
    parts = [
        _paths(findings),
        _segments(findings),
        _gaps(findings),
        _lattice(findings),
        list(notes(findings)),
    ]
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _parted(words: Iterable[str]) -> str:
    return " / ".join(map(visible, words))


def _aligned(table: Sequence[Sequence[str]], sides: str) -> list[str]:
    """`sides` has < or > for each column."""
    sizes = [max(map(width, column)) for column in zip(*table, strict=True)]

    def padded(cell: str, size: int, side: str) -> str:
        padding = " " * (size - width(cell))
        return cell + padding if side == "<" else padding + cell

    return ["  ".join(map(padded, row, sizes, sides)).rstrip() for row in table]


def _paths(findings: Findings) -> list[str]:
    best, second = findings.best, findings.runner_up
    table = [["* best path", number(best.score), _parted(word.text for word in best.words)]]
    if second:
        words = _parted(word.text for word in second.words)
        table.append(["+ runner-up", number(second.score), f"{words}   ({gap(findings, second)})"])
    else:
        table.append(["+ runner-up", "", "none: there is no other cut"])
    return [f"Paths, by the {findings.method} method", *_aligned(table, "<><")]


def _segments(findings: Findings) -> list[str]:
    table = []
    for segment in findings.segments:
        verb, margin = verdict(segment)
        sentence = [_parted(segment.chosen), verb, _parted(segment.rival), margin]
        table.append([f"  {segment.start}-{segment.end}", "  ".join(sentence)])
    return ["Ambiguous segments", *(_aligned(table, "><") or ["  none"])]


def _gaps(findings: Findings) -> list[str]:
    table = [
        [f"  {each.position}", around(findings.text, each), number(each.score), account(each)]
        for each in findings.gaps
    ]
    return ["Gaps: one with a positive score is cut", *_aligned(table, "><><")] if table else []


def _lattice(findings: Findings) -> list[str]:
    if not findings.lattice:
        return []
    table = list(_stairs(findings))
    sides = "<<>>><<"
    if findings.method in ("hybrid", "neural"):  # an edge's score is complete: it has no context
        table, sides = [row[:4] + row[5:] for row in table], sides[:4] + sides[5:]
    return ["Lattice", *(line[:1] + line[2:] for line in _aligned(table, sides))]


def _stairs(findings: Findings) -> Iterator[list[str]]:
    """The text, and under it each word in its own place."""
    text, best, second = findings.text, spans(findings.best), spans(findings.runner_up)
    by_start = {
        start: list(words) for start, words in itertools.groupby(findings.lattice, lambda word: word.start)
    }
    heading = "rules" * any(word.rules for word in findings.lattice)
    places = {0: 0}
    for word in findings.best.words:
        places[word.end] = places[word.start] + width(visible(word.text))
    for start, end in rows(places, _COLUMNS):
        if start:
            yield [""] * 7
        yield [" ", visible(text[start:end]), "span", "score", "context", "source", heading]
        for word in (word for position in range(start, end) for word in by_start.get(position, ())):
            span = word.start, word.end
            mark = "*" if span in best else "+" if span in second else " "
            stair = " " * width(visible(text[start : word.start])) + visible(word.text)
            context = number(word.context) if mark != " " else ""
            yield [
                mark,
                stair,
                f"{word.start}-{word.end}",
                number(word.score),
                context,
                word.source,
                rules_of(word),
            ]

"""Draws the lattice in SVG: the best path as arcs over the text, and every other edge under it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from html import escape

from fastseg.explain._display import number, rows, spans, visible, width
from fastseg.explain._findings import Findings, Word

# In pixels.
_ROW = 840
_LEAST_CELL = 54
_LETTER = 15
_BAND = 44  # the height of the text's row
_LABEL = 18
_MARGIN = 8


def pictures(findings: Findings) -> Iterator[str]:
    """One for each row. A row ends only where no edge crosses."""
    crossed = {position for word in findings.lattice for position in range(word.start + 1, word.end)}
    places = _places(findings.text, findings.lattice)
    for start, end in rows({position: x for position, x in places.items() if position not in crossed}, _ROW):
        yield _picture(findings, [word for word in findings.lattice if start <= word.start < end])


def _places(text: str, words: Sequence[Word]) -> dict[int, int]:
    """The x of each position where one of the words starts or ends."""
    bounds = sorted({position for word in words for position in (word.start, word.end)})
    widths = (width(visible(text[start:end])) for start, end in itertools.pairwise(bounds))
    sizes = (max(_LEAST_CELL, _LETTER * columns + 2 * _MARGIN) for columns in widths)
    return dict(zip(bounds, itertools.accumulate(sizes, initial=_MARGIN), strict=False))


def _picture(findings: Findings, words: list[Word]) -> str:
    best, second = spans(findings.best), spans(findings.runner_up)
    x = _places(findings.text, words)
    bounds = list(x)
    cells = [visible(findings.text[start:end]) for start, end in itertools.pairwise(bounds)]
    place = {position: index for index, position in enumerate(bounds)}

    def height(word: Word) -> int:
        return round(36 * (place[word.end] - place[word.start]) ** 0.75) - 22

    above = [word for word in words if (word.start, word.end) in best]
    below = [word for word in words if (word.start, word.end) not in best]
    top = max(map(height, above)) + _LABEL + 2
    bottom = top + _BAND
    shapes = [
        f'<rect class="segment" x="{x[start] + 2}" y="{top + 2}" width="{x[end] - x[start] - 4}" '
        f'height="{_BAND - 4}" rx="6"/>'
        for start, end in ((segment.start, segment.end) for segment in findings.segments)
        if start in x and end in x
    ]
    for (start, end), cell in zip(itertools.pairwise(bounds), cells, strict=True):
        shapes.append(
            f'<text class="cell" x="{(x[start] + x[end]) // 2}" y="{top + 31}">{escape(cell)}</text>'
        )
    for word in sorted(below, key=lambda word: (word.start, word.end) in second):
        style = "second" if (word.start, word.end) in second else "other"
        shapes.append(_arc(word, style, x[word.start], x[word.end], bottom, height(word)))
    shapes += (_arc(word, "best", x[word.start], x[word.end], top, -height(word)) for word in above)
    size = x[bounds[-1]] + _MARGIN, bottom + max((height(word) + _LABEL for word in below), default=0) + 2
    return (
        f'<svg width="{size[0]}" height="{size[1]}" role="img" aria-label="the lattice of '
        f'{escape("".join(cells))}">{"".join(shapes)}</svg>'
    )


def _arc(word: Word, style: str, left: int, right: int, base: int, depth: int) -> str:
    """Downwards for a positive `depth`. It is flat enough to clear the scores of the arcs within it."""
    left, middle, right, tip = left + 3, (left + right) // 2, right - 3, base + depth
    label, shoulder = tip + (13 if depth > 0 else -6), base + depth * 4 // 5
    curve = (
        f"M{left} {base}C{left} {shoulder} {left + 6} {tip} {middle} {tip}"
        f"C{right - 6} {tip} {right} {shoulder} {right} {base}"
    )
    return (
        f'<g class="{style}"><title>{escape(visible(word.text))}: {escape(word.source)}</title>'
        f'<path d="{curve}"/><text x="{middle}" y="{label}">{number(word.total)}</text></g>'
    )

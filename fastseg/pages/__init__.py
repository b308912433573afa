"""A report as one HTML file with a chart and the table. It holds no script and loads nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from fastseg.analysis.report import Report
from fastseg.pages.style import STYLE

MOST_BARS = 30  # of a panel
MOST_PANELS = 60
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_SHARES = ("share_inside", "share_outside")
# Controls, which a browser drops, marks that turn the text around them, and what UTF-8 cannot hold.
_UNSHOWABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")

Row = tuple[Any, ...]


class Bar(NamedTuple):
    label: str
    note: str
    value: float
    rival: float | None  # drawn as a thin bar below


def page(report: Report) -> str:
    rows = list(report.rows)
    body = (
        f"{_chart(report, rows)}\n{_table(report, rows)}"
        if rows
        else '<p class="note">Nothing was found.</p>'
    )
    return (
        '<!DOCTYPE html>\n<html lang="zh"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_shown(report.title)}</title>\n<style>{STYLE}</style></head>\n"
        f"<body>\n<h1>{_shown(report.title)}</h1>\n{body}\n</body></html>\n"
    )


def _shown(text: object) -> str:
    """Whatever comes from the user passes through here, so it stays text."""
    return escape(_UNSHOWABLE.sub(lambda match: f"\\u{ord(match[0]):04x}", str(text)))


def _figure(value: float, is_share: bool) -> str:
    if is_share:
        return f"{value:.1%}"
    return f"{value:,}" if isinstance(value, int) else f"{value:.3g}" if abs(value) < 100 else f"{value:,.0f}"


def _panels(report: Report, rows: Sequence[Row]) -> dict[str, list[Bar]]:
    """A bar for each row, or for each column but the total if no column has words."""
    titles = list(report.columns)
    own = range(report.grouped, len(titles))
    texts = [at for at in own if report.columns[titles[at]] is str]
    numbers = [at for at in own if at not in texts]
    compares = bool(texts) and tuple(titles[-2:]) == _SHARES
    panels: dict[str, list[Bar]] = {}
    for row in rows:
        bars = panels.setdefault(row[0] if report.grouped else "", [])
        if not texts:
            bars += (Bar(titles[at], "", row[at], None) for at in numbers[:-1][: MOST_BARS + 1])
        elif len(bars) <= MOST_BARS:
            value, rival = row[-2:] if compares else (row[numbers[0]], None)
            bars.append(Bar(row[texts[0]], " ".join(row[at] for at in texts[1:]), value, rival))
    return panels


def _chart(report: Report, rows: Sequence[Row]) -> str:
    panels = _panels(report, rows)
    drawn = {group: bars[:MOST_BARS] for group, bars in list(panels.items())[:MOST_PANELS]}
    every = [bar for bars in drawn.values() for bar in bars]
    longest = max((bar.value for bar in every), default=0)
    notes = []
    if any(bar.rival is not None for bar in every):
        notes.append(
            'The most telling come first. <span class="key"></span>Share of the texts in the group'
            '<span class="key rival"></span>of the other texts'
        )
    if len(panels) > MOST_PANELS:
        notes.append(f"The chart has the first {MOST_PANELS} of {len(panels):,} groups. The table has all.")
    if any(len(bars) > MOST_BARS for bars in panels.values()):
        notes.append(f"The chart has the first {MOST_BARS} of a list. The table has all.")
    parts = [f'<p class="note">{note}</p>' for note in notes]
    parts.append('<div class="chart">')
    for group, bars in drawn.items():
        name = _shown(group) if group.strip() else '<span class="note">(blank)</span>'
        heading = f"<h2><small>{_shown(next(iter(report.columns)))}</small> {name}</h2>" * report.grouped
        parts.append(f'<section>{heading}<div class="bars">{"".join(_bars(bars, longest))}</div></section>')
    return "\n".join([*parts, "</div>"])


def _bars(bars: Sequence[Bar], longest: float) -> Iterator[str]:
    """All the panels have one scale, so that they can be compared."""

    def drawn(value: float, style: str) -> str:
        return f'<i class="{style}" style="width:{max(value, 0) / longest if longest > 0 else 0:.1%}"></i>'

    for label, note, value, rival in bars:
        shapes, figures = drawn(value, "own"), _figure(value, rival is not None)
        if rival is not None:
            shapes += drawn(rival, "rival")
            figures += f" <small>{_figure(rival, True)}</small>"
        if note:
            figures += f" <small>{_shown(note)}</small>"
        yield (
            f'\n<span class="label" title="{_shown(label)}">{_shown(label)}</span>'
            f'<span>{shapes}</span><span class="figure">{figures}</span>'
        )


def _table(report: Report, rows: Sequence[Row]) -> str:
    starts = ["" if kind is str else ' class="figure"' for kind in report.columns.values()]

    def line(cells: Row, tag: str) -> str:
        pairs = zip(starts, cells, strict=True)
        return f"<tr>{''.join(f'<{tag}{start}>{_shown(cell)}</{tag}>' for start, cell in pairs)}</tr>\n"

    return (
        f'<div class="table"><table>\n<thead>{line(tuple(report.columns), "th")}</thead>\n'
        f"<tbody>\n{''.join(line(row, 'td') for row in rows)}</tbody></table></div>"
    )

"""An explanation as HTML. Whatever comes from the user passes through `_shown`, so it stays text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

from fastseg.explain._display import account, around, gap, notes, number, rules_of, spans, verdict, visible
from fastseg.explain._findings import Cut, Findings, Word
from fastseg.explain._picture import pictures

# Every selector starts at the root's class, so that nothing leaks into a notebook.
_STYLE = """
& { --best: #0b7a66; --second: #c2540a; --faint: #66707c; --line: #e2e6ea; --segment: #fdf0c8;
  color: #1c2530; background: #fff; padding: 16px 20px; border-radius: 8px; text-align: left;
  font: 14px/1.5 system-ui, "PingFang SC", "Microsoft YaHei", "Noto Sans CJK SC", sans-serif; }
& .heading { margin: 16px 0 6px; font-size: 11px; font-weight: 600; letter-spacing: .08em;
  text-transform: uppercase; color: var(--faint); }
& .heading:first-of-type { margin-top: 0; }
& .scroll { overflow-x: auto; }
& svg { display: block; max-width: none; }
& svg text { text-anchor: middle; font-size: 11px; fill: currentColor; }
& svg g text { paint-order: stroke; stroke: #fff; stroke-width: 4px; }
& svg .cell { font-size: 26px; }
& svg .segment { fill: var(--segment); }
& svg path { fill: none; stroke: currentColor; stroke-width: 2; stroke-linecap: round; }
& svg .best path { stroke-width: 2.5; }
& svg .second path { stroke-dasharray: 5 5; }
& svg .other path { stroke-width: 1.2; opacity: .5; }
& svg g:hover path { stroke-width: 4; opacity: 1; }
& svg .best text, & svg .second text { font-weight: 600; }
& .best { color: var(--best); }
& .second { color: var(--second); }
& .other, & .note { color: var(--faint); }
& .note { margin: 6px 0 0; font-size: 12px; }
& .key { display: inline-block; width: 20px; margin: 0 6px 3px 14px; border-top: 2px solid; }
& .key:first-child { margin-left: 0; }
& .key.second { border-top-style: dashed; }
& .key.other { border-top-width: 1px; }
& .key.segment { border-top: 12px solid var(--segment); margin-bottom: -2px; }
& .word { display: inline-block; margin: 2px 4px 2px 0; padding: 0 7px; font-size: 16px;
  border: 1px solid; border-radius: 5px; overflow-wrap: anywhere; }
& .word.other { border-color: var(--line); }
& table { border-collapse: collapse; margin: 0; color: inherit; font-size: inherit; table-layout: auto; }
& table tr { background: none; }
& table td, & table th { padding: 2px 16px 2px 0; text-align: left; vertical-align: baseline; border: 0; }
& table th { font-weight: 600; white-space: nowrap; }
& table .number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
& .words td { border-top: 1px solid var(--line); }
& summary { cursor: pointer; }
""".replace("&", ".fastseg-explain")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_LEGEND = (
    '<p class="note"><span class="key best"></span>best path<span class="key second"></span>runner-up'
    '<span class="key other"></span>other words<span class="key segment"></span>ambiguous segment</p>'
)


def page(findings: Findings) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>fastseg: {_shown(findings.text[:30])}</title></head>\n"
        f'<body style="max-width: 900px; margin: 0 auto">\n{fragment(findings)}\n</body></html>\n'
    )


def fragment(findings: Findings) -> str:
    parts = [
        # The last two classes keep a notebook from reading dollar signs as mathematics.
        f'<div class="fastseg-explain tex2jax_ignore mathjax_ignore" lang="zh"><style>{_STYLE}</style>',
        f'<div class="heading">Lattice, scored by the {findings.method} method</div>',
        *(f'<div class="scroll">{picture}</div>' for picture in pictures(findings)),
        _LEGEND,
        f'<div class="heading">Paths</div><table>{"".join(_paths(findings))}</table>',
    ]
    if findings.segments:
        parts.append(
            f'<div class="heading">Ambiguous segments</div><table>{"".join(_segments(findings))}</table>'
        )
    if findings.gaps:
        parts += (
            '<details><summary class="heading" style="margin-top: 16px">What each gap scores</summary>',
            f'<table class="words">{"".join(_gaps(findings))}</table></details>',
        )
    parts += (
        '<details open><summary class="heading" style="margin-top: 16px">Where each word came from</summary>',
        f'<table class="words">{"".join(_words(findings))}</table></details>',
        *(f'<p class="note">{escape(note)}</p>' for note in notes(findings)),
        "</div>",
    )
    return "\n".join(parts)


def _shown(text: str) -> str:
    return escape(visible(text))


def _chips(words: Iterable[str], style: str) -> str:
    return "".join(f'<span class="word {style}">{_shown(word)}</span>' for word in words)


def _path(name: str, style: str, cut: Cut, chips: str) -> str:
    return (
        f'<tr><th class="{style}">{name}</th><td class="number">{number(cut.score)}</td><td>{chips}</td></tr>'
    )


def _paths(findings: Findings) -> Iterator[str]:
    best, second, shared = findings.best, findings.runner_up, spans(findings.best)
    yield _path("Best", "best", best, _chips((word.text for word in best.words), "best"))
    if second:
        chips = (
            _chips([word.text], "other" if (word.start, word.end) in shared else "second")
            for word in second.words
        )
        yield _path(
            "Runner-up",
            "second",
            second,
            f'{"".join(chips)} <span class="note">{gap(findings, second)}</span>',
        )


def _segments(findings: Findings) -> Iterator[str]:
    for segment in findings.segments:
        verb, margin = verdict(segment)
        yield (
            f'<tr><td class="number other">{segment.start}–{segment.end}</td>'
            f"<td>{_chips(segment.chosen, 'best')} "
            f"{verb}&ensp;{_chips(segment.rival, 'second')} {margin}</td></tr>"
        )


def _gaps(findings: Findings) -> Iterator[str]:
    for each in findings.gaps:
        yield (
            f'<tr><td class="number other">{each.position}</td><td>{escape(around(findings.text, each))}</td>'
            f'<td class="number">{number(each.score)}</td><td>{escape(account(each))}</td></tr>'
        )


def _words(findings: Findings) -> Iterator[str]:
    """A row for each word of the two paths."""
    best, second = spans(findings.best), spans(findings.runner_up)
    words = [
        word
        for word in findings.lattice
        if (word.start, word.end) in best or (word.start, word.end) in second
    ]
    with_context = findings.method not in ("hybrid", "neural")
    numbers = ["Span", "Score", *["Context"] * with_context]
    headings = "".join(f'<th class="number">{name}</th>' for name in numbers)
    rules = "Rules" * any(word.rules for word in words)
    yield f"<tr><th>Word</th>{headings}<th>Source</th><th>{rules}</th></tr>"
    for word in words:
        yield _word(word, "best" if (word.start, word.end) in best else "second", with_context)


def _word(word: Word, style: str, with_context: bool) -> str:
    numbers = [f"{word.start}–{word.end}", number(word.score), *[number(word.context)] * with_context]
    cells = "".join(f'<td class="number">{value}</td>' for value in numbers)
    return (
        f'<tr><td class="{style}">{_shown(word.text)}</td>{cells}<td>{escape(word.source)}</td>'
        f"<td>{escape(rules_of(word))}</td></tr>"
    )

"""Retraces a Segmenter's search, and keeps what it weighed."""

from __future__ import annotations

import math
from collections.abc import Iterator

from fastseg.explain._findings import Cut, Findings, Gap, Segment, Word
from fastseg.inner import Inner
from fastseg.rules import Rules
from fastseg.rules._arcs import ADDED, Arc, Clause
from fastseg.rules._plan import Plan
from fastseg.rules._search import Search
from fastseg.rules._segments import ambiguous_segments, rivals
from fastseg.segmenter import Segmenter

_SOURCES = {
    "word": "lexicon",
    "person": "guessed name",
    "place": "guessed place",
    "recurring": "recurring string",
    "latin": "Latin word",
    "url": "URL",
    "email": "e-mail address",
    "punct": "punctuation",
    ADDED: "added by a rule",
}
_USER_SOURCES = {"forced": "user word, forced", "weighted": "user word, weighed"}


def analyse(segmenter: Segmenter, text: str, all_edges: bool) -> Findings:
    source = Inner(segmenter).lattices("explain")
    tokens = [token.text for token in Inner(segmenter).all_tokens(text)]
    text = source.without_marks(text)
    plan = (Inner(segmenter).rules or Rules())._plan(segmenter.lexicon)
    search, whole = plan.search(source), plan.whole_text(source, text)
    describer = _Describer(segmenter, text, plan, search, whole)
    others = [path.arcs for path in rivals(search, whole, 1)]
    segments = list(_segments(search, whole))

    best, *runners_up = map(describer.cut, [whole.plain, *others])
    words = {(word.start, word.end): word for cut in (*runners_up, best) for word in cut.words}
    contested = {(arc.start, arc.end) for _, path in segments for arc in path}
    spans = {(arc.start, arc.end) for arc in whole.arcs}
    for arc in whole.arcs:
        span = arc.start, arc.end
        is_bare_guess = arc.kind == "other" and arc.end - arc.start > 1 and span not in contested
        if span not in words and (all_edges or not is_bare_guess):
            words[span] = describer.lone_word(arc)
    return Findings(
        text,
        segmenter.method,
        tokens,
        best,
        runners_up[0] if runners_up else None,
        tuple(segment for segment, _ in segments),
        tuple(words[span] for span in sorted(words)),
        len(spans) - len(words),
        tuple(_gap(text, position, parts) for position, parts in source.gap_accounts(text)),
    )


def _gap(text: str, position: int, parts: list[tuple[str, int, int, float]]) -> Gap:
    padded = f"  {text}  "  # to the model, each end of the text is a space
    named = [(source, padded[start + 2 : end + 2], weight) for source, start, end, weight in parts]
    named.sort(key=lambda part: -abs(part[2]))
    return Gap(position, sum(weight for _, _, weight in named), tuple(named))


def _segments(search: Search, whole: Clause) -> Iterator[tuple[Segment, list[Arc]]]:
    settled = list(whole.left)
    for segment in ambiguous_segments(whole, whole.plain, settled):
        settled += segment.plain
        behind, rival = next(iter(rivals(search, segment, 1)), (-math.inf, []))
        cuts = (tuple(arc.text for arc in path) for path in (segment.plain, rival))
        yield Segment(segment.plain[0].start, segment.plain[-1].end, next(cuts), next(cuts), -behind), rival


class _Describer:
    def __init__(self, segmenter: Segmenter, text: str, plan: Plan, search: Search, whole: Clause) -> None:
        self._plan, self._search, self._whole = plan, search, whole
        entries = Inner(segmenter).words()
        fold = segmenter.lexicon._tables.fold
        folded = fold(text)
        self._flags = {key: flag for word, flag, _, _ in entries if (key := fold(word)) in folded}

    def cut(self, arcs: list[Arc]) -> Cut:
        path = self._whole.left + arcs + self._whole.right
        _, *contexts, ending = self._search.transitions(path)
        rules = self._plan.applied(self._search, path)[1:]
        words = tuple(map(self._word, arcs, contexts, rules))
        return Cut(words, sum(word.total for word in words) + ending)

    def lone_word(self, arc: Arc) -> Word:
        return self._word(arc, 0.0, self._plan.applied(self._search, [arc])[0])

    def _word(self, arc: Arc, context: float, rules: tuple[tuple[str, float], ...]) -> Word:
        return Word(arc.text, arc.start, arc.end, arc.kind, self._source(arc), arc.score, context, rules)

    def _source(self, arc: Arc) -> str:
        if arc.merged:
            return "single characters, merged"
        if arc.kind == "user":
            return _USER_SOURCES.get(self._flags.get(arc.folded, ""), "user pattern")
        if arc.kind == "other":
            return "unknown word" if arc.end - arc.start > 1 else "unknown character"
        return _SOURCES.get(arc.kind, arc.kind)
